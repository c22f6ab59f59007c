from django.db import models

from planning.accounts.models import User
from planning.plant.models import Area
from planning.sheets.kinds import NAME_LENGTH


class Upload(models.Model):
    """Files that wait between their preview and its confirmation."""

    area = models.ForeignKey(Area, models.CASCADE)
    created_by = models.ForeignKey(User, models.CASCADE)
    created_at = models.DateTimeField(auto_now_add=True)
    table = models.CharField(max_length=40, blank=True)
    unit = models.CharField(max_length=2, blank=True)
    mapping = models.JSONField(null=True)
    mapping_name = models.CharField(max_length=NAME_LENGTH, blank=True)  # to save it under
    # The files for another planner that were sent with these, and are read after them.
    then = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+")

    @property
    def later_files(self) -> list[str]:
        names = self.then.files.values_list("name", flat=True) if self.then else ()
        return [*names, *(self.then.later_files if self.then else ())]


class UploadedFile(models.Model):
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="files")
    name = models.CharField(max_length=255)
    content = models.BinaryField()

    class Meta:
        ordering = ["id"]


class Receipt(models.Model):
    """What an upload changed, so that it can be undone."""

    area = models.ForeignKey(Area, models.CASCADE, related_name="+")
    created_by = models.CharField(max_length=150)
    created_at = models.DateTimeField(auto_now_add=True)
    files = models.CharField(max_length=300)
    row_count = models.PositiveIntegerField()
    rights = models.JSONField()  # that it takes to undo it
    rows = models.JSONField()  # each as [area, register, before, after]; one of the two may be null
    moves = models.JSONField()  # each as [worker, from area, to area]
    new_areas = models.JSONField()
    draft = models.IntegerField(null=True)  # the plan that it made

    class Meta:
        ordering = ["-id"]
