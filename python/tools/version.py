"""The version of the wheel, which the release command sets."""

import os

VERSION = os.environ.get("KDELTA_WHEEL_VERSION", "0.0.0.dev0")
