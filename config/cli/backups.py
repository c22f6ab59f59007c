"""`ergoplan backup` and `ergoplan restore`."""

from argparse import Namespace

from config.cli.database import with_django


@with_django
def backup(options: Namespace) -> int:
    from planning.backups.archive import write_backup

    rows = write_backup(options.file)
    print(f"{rows:,} rows are in {options.file}. It holds health data, so keep it safe.")
    return 0


@with_django
def restore(options: Namespace) -> int:
    from planning.backups.archive import restore_backup

    print(f"{restore_backup(options.file):,} rows are restored.")
    return 0
