from typing import TYPE_CHECKING, Any

from django import forms
from django.contrib.auth import password_validation
from django.db.models import QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.accounts.models import User
from planning.accounts.services import fingerprint
from planning.plant.models import Area
from planning.web.forms import TickedRows

if TYPE_CHECKING:
    UserForm = forms.ModelForm[User]
else:
    UserForm = forms.ModelForm

_NEW_PASSWORD = forms.PasswordInput({"autocomplete": "new-password"})


def _area_choices(areas: "QuerySet[Area]", help_text: str) -> forms.Field:
    return TickedRows(
        areas, label=gettext("Only in these areas"), help_text=help_text, required=False
    )


class SetupForm(UserForm):
    password1 = forms.CharField(
        label=_("Password"),
        help_text=_("At least 8 characters."),
        strip=False,
        widget=_NEW_PASSWORD,
    )
    password2 = forms.CharField(label=_("Password again"), strip=False, widget=_NEW_PASSWORD)

    class Meta:
        model = User
        fields = ("username", "name")

    def clean_password1(self) -> str:
        password: str = self.cleaned_data["password1"]
        if password:
            password_validation.validate_password(password)
        return password

    def clean_password2(self) -> str:
        password: str = self.cleaned_data["password2"]
        if password != self.cleaned_data.get("password1", password):
            raise forms.ValidationError(_("The two passwords differ."))
        return password

    def account(self) -> User:
        """The account as the form describes it, not yet saved."""
        if self.cleaned_data["password1"]:
            self.instance.set_password(self.cleaned_data["password1"])
        return self.instance


class AccountForm(SetupForm):
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    class Meta:
        model = User
        fields = ("username", "name", "role", "is_active")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if Area.objects.count() > 1 or self.instance.limited_to:
            help_text = gettext("With none ticked, the account has the whole plant.")
            self.fields["areas"] = _area_choices(Area.objects.all(), help_text)
            self.initial["areas"] = self.instance.limited_to
        if self.instance.pk:
            self.initial["seen"] = fingerprint(self.instance)
            self.fields["password1"].help_text = _("Leave it empty to keep the present one.")
            self.fields["password1"].required = self.fields["password2"].required = False

    def account(self) -> User:
        if "areas" in self.fields:
            self.instance.limited_to = [area.pk for area in self.cleaned_data["areas"]] or None
        return super().account()


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What it is for"), max_length=100)
    access = forms.ChoiceField(
        label=_("Access"), choices=[("read", _("Read-only")), ("write", _("Read and write"))]
    )
    owner = forms.ModelChoiceField(
        User.objects.filter(is_active=True),
        label=_("Owner"),
        help_text=_("The token has this account's role."),
        required=False,
        empty_label=_("Me"),
    )

    def offer(self, areas: "QuerySet[Area]") -> "TokenForm":
        if areas.count() > 1:
            help_text = gettext("With none ticked, the token has all its owner’s areas.")
            self.fields["areas"] = _area_choices(areas, help_text)
        return self
