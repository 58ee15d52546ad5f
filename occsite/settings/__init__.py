"""Settings for every set-up. With no environment variables, everything is embedded."""

from occsite.settings.api import *  # noqa: F403
from occsite.settings.base import *  # noqa: F403
from occsite.settings.mail import *  # noqa: F403
from occsite.settings.queue import *  # noqa: F403
from occsite.settings.sign_in import *  # noqa: F403
