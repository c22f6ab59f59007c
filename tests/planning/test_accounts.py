import re

import pytest
from django.test import Client
from rest_framework.test import APIClient

from planning import demo
from planning.accounts.models import Token, User
from planning.accounts.services import new_setup_secret
from planning.changes.models import Change
from planning.errors import RefusedError

pytestmark = pytest.mark.django_db
PASSWORD = "granite-and-slate"
NEW_ACCOUNT = {"username": "ana", "password1": PASSWORD, "password2": PASSWORD}


def sign_in(name, password, **options):
    return Client().post("/sign-in/", {"username": name, "password": password}, **options)


@pytest.fixture
def hr(users):
    users["hr"].set_password(PASSWORD)
    users["hr"].save()
    return users["hr"]


def test_signed_out_the_front_page_leads_to_the_password_form(client):
    page = client.get("/", follow=True).text
    assert 'type="password"' in page
    assert "Demo accounts" not in page


def test_the_one_time_link_creates_the_administrator_once(client):
    link = f"/set-up/{new_setup_secret()}/"
    assert client.post(link, NEW_ACCOUNT).status_code == 302
    assert client.get("/accounts/").status_code == 200
    assert Client().post(link, NEW_ACCOUNT | {"username": "eve"}).status_code == 404
    assert new_setup_secret() is None


def test_a_weak_password_does_not_use_up_the_link(client):
    link = f"/set-up/{new_setup_secret()}/"
    weak = NEW_ACCOUNT | {"password1": "password", "password2": "password"}
    assert "too common" in client.post(link, weak).text
    assert client.post(link, NEW_ACCOUNT).status_code == 302


def test_a_later_start_voids_the_earlier_link(client):
    earlier, later = new_setup_secret(), new_setup_secret()
    assert [client.get(f"/set-up/{each}/").status_code for each in (earlier, later)] == [404, 200]


def test_five_wrong_passwords_lock_that_name_at_that_address_only(hr):
    for _ in range(5):
        sign_in("hr", "wrong")
    assert sign_in("hr", PASSWORD).status_code == 429
    assert sign_in("hr", PASSWORD, REMOTE_ADDR="127.0.0.2").status_code == 302


def test_the_demo_lists_its_accounts_and_they_work_in_the_demo_alone(client, settings):
    settings.DEMO = True
    demo.load()
    assert "<code>supervisor</code>" in client.get("/", follow=True).text
    assert sign_in("supervisor", "demo").status_code == 302
    settings.DEMO = False
    assert sign_in("supervisor", "demo").status_code == 200


def test_the_demo_is_never_loaded_into_a_real_plant(users):
    with pytest.raises(RefusedError, match="holds a real plant"):
        demo.load()


def test_an_administrator_adds_an_account_and_its_password_is_not_logged(pages):
    client = pages("administrator")
    client.post("/accounts/add/", NEW_ACCOUNT | {"role": "hr", "is_active": "on"})
    assert sign_in("ana", PASSWORD).status_code == 302
    assert Change.objects.get().after.keys() == {"username", "name", "role", "is_active"}
    assert client.get("/accounts/").status_code == 200


def test_the_last_administrator_keeps_the_role(pages, users):
    address = f"/accounts/{users['administrator'].pk}/"
    typed = {"username": "administrator", "role": "viewer", "is_active": "on"}
    assert "only administrator" in pages("administrator").post(address, typed).text
    assert User.objects.filter(role="administrator").exists()


def test_anyone_changes_their_own_password(hr, pages):
    new = {"new_password1": "basalt-and-chalk", "new_password2": "basalt-and-chalk"}
    pages("hr").post("/password/", {"old_password": PASSWORD} | new)
    assert sign_in("hr", "basalt-and-chalk").status_code == 302


def test_a_token_is_shown_once_stored_hashed_and_can_be_revoked(pages):
    client = pages("viewer")
    page = client.post("/tokens/", {"name": "Wall screen", "access": "read"}).text
    secret = re.search(r"ergo_[\w-]+", page)[0]
    caller = APIClient(headers={"Authorization": f"Bearer {secret}"})
    assert secret not in client.get("/tokens/").text + str(list(Token.objects.values()))
    assert caller.get("/api/v1/areas/").status_code == 200
    client.post(f"/tokens/{Token.objects.get().pk}/revoke/")
    assert caller.get("/api/v1/areas/").status_code == 401


def test_only_an_administrator_handles_the_tokens_of_others(pages, api, users):
    api("planner")
    wish = {"name": "Mine", "access": "write", "owner": users["planner"].pk}
    assert pages("viewer").post("/tokens/", wish).status_code == 403
    assert pages("viewer").post(f"/tokens/{Token.objects.get().pk}/revoke/").status_code == 403
    assert pages("administrator").post("/tokens/", wish).status_code == 200


def test_closing_an_account_ends_its_sessions_and_tokens(pages, api):
    browser, caller = pages("hr"), api("hr")
    User.objects.filter(role="hr").update(is_active=False)
    assert browser.get("/changes/").status_code == 302
    assert caller.get("/api/v1/areas/").status_code == 401


def test_a_form_without_its_csrf_token_is_refused(users):
    client = Client(enforce_csrf_checks=True)
    client.force_login(users["planner"], "planning.accounts.backend.PasswordBackend")
    assert client.post("/add-area/", {"name": "Shop"}).status_code == 403
