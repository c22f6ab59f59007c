from django.contrib.auth.backends import ModelBackend

from planning.accounts.models import User


class PasswordBackend(ModelBackend):
    def user_can_authenticate(self, user: object) -> bool:
        return isinstance(user, User) and user.may_sign_in
