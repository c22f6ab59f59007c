"""The demo's accounts: one for each role, with a password that the sign-in page shows."""

from django.contrib.auth.hashers import make_password

from planning.accounts.models import User
from planning.accounts.rights import Role

DEMO_PASSWORD = "demo"


def create_demo_accounts() -> dict[Role, User]:
    password = make_password(DEMO_PASSWORD)
    return {
        role: User.objects.create(
            username="admin" if role is Role.ADMINISTRATOR else role.value,
            role=role,
            password=password,
            is_demo=True,
        )
        for role in Role
    }
