"""Django settings. What varies comes from the environment, as docs/operations.md lists."""

import os
from datetime import timedelta

from config import environment
from config.paths import RESOURCES, data_dir
from planning import languages

DEMO = environment.flag("ERGOPLAN_DEMO")
DEBUG = environment.flag("ERGOPLAN_DEBUG")
DATA_DIR = data_dir(demo=DEMO)
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
EXAMPLES_DIR = RESOURCES / "examples"

SECRET_KEY = environment.secret_key(DATA_DIR)
ALLOWED_HOSTS = [*environment.items("ERGOPLAN_ALLOWED_HOSTS"), "localhost", "127.0.0.1", "[::1]"]
DATABASES = {"default": environment.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
REDIS_URL = os.environ.get("REDIS_URL", "")
SOLVER_SILENCE = timedelta(seconds=environment.number("ERGOPLAN_SILENCE_SECONDS", 20))
REQUESTS_PER_SECOND = environment.number("ERGOPLAN_REQUESTS_PER_SECOND", 100)

# The address of a proxy that speaks TLS. With one, nothing but the health checks goes without.
PROXY = os.environ.get("ERGOPLAN_PROXY", "")
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = bool(PROXY)
SECURE_REDIRECT_EXEMPT = [r"^(health|ready)/$"]
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if PROXY else 0

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "config.apps.Project",
    "planning",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "planning.web.requests.RequestMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.middleware.http.ConditionalGetMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "planning.accounts.language.ChosenLanguageMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "planning.web.context.LastAreaMiddleware",
    "planning.accounts.access.AccessMiddleware",
    "planning.web.unread.UnreadBodyMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "planning.web.doubled.DoubledFormMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [RESOURCES / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "planning.web.context.site",
            ],
            "builtins": ["django.templatetags.i18n", "planning.web.tags"],
        },
    }
]
FORM_RENDERER = "planning.web.forms.Renderer"

# The files are few, so they are served from where they lie and there is nothing to collect.
STATIC_URL = "/static/"
STATICFILES_DIRS = [RESOURCES / "static"]
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "en"
LANGUAGES = languages.LANGUAGES
LOCALE_PATHS = [RESOURCES / "locale"]
TIME_ZONE = environment.time_zone()

AUTH_USER_MODEL = "planning.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "planning.accounts.backend.PasswordBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "sign-in"
# Counted for each name and address together, so that one person cannot lock out another.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=5)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"
SILENCED_SYSTEM_CHECKS = [
    "axes.W006",
    # Whether other names under the plant's domain must use TLS too is not for us to say.
    "security.W005",
    "security.W021",
]

CSRF_FAILURE_VIEW = "planning.web.errors.expired_form"
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}
DATA_UPLOAD_MAX_MEMORY_SIZE = 25 * 1024 * 1024  # a pasted table arrives as a form field

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["planning.api.access.BearerToken"],
    "DEFAULT_PERMISSION_CLASSES": ["planning.api.access.HasTheRight"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_PAGINATION_CLASS": "planning.api.pagination.Pages",
    "DEFAULT_SCHEMA_CLASS": "planning.api.schema.Schema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "planning.api.errors.as_response",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "ENUM_NAME_OVERRIDES": {"ColourEnum": ["green", "amber", "red"]},
    "TITLE": "Ergoplan API",
    "DESCRIPTION": "Send `Authorization: Bearer <token>`. A token has its owner's role.",
    "VERSION": "1",
    # Listed first, since it is what most other systems come for.
    "TAGS": [{"name": "schedules", "description": "What is in force, for each planner."}],
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
}

_JSON_LOGS = os.environ.get("ERGOPLAN_LOG_FORMAT") == "json"
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"own": {"()": "config.logs.Json" if _JSON_LOGS else "config.logs.Plain"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "own"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "planning": {"level": "INFO"},
        "planning.web.requests": {"level": "INFO" if _JSON_LOGS else "WARNING"},
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
