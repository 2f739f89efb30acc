"""What Qt needs from the machine. Run this module to check it."""

from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path

#: Debian's and Ubuntu's names for the libraries that Qt's wheels expect.
PACKAGES = """
libgl1 libegl1 libglib2.0-0 libdbus-1-3 libfontconfig1 libxkbcommon0 libgssapi-krb5-2
fonts-dejavu-core libx11-xcb1 libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1
libxcb-image0 libxcb-randr0 libxcb-render-util0 libxcb-shape0 libxcb-sync1 libxcb-xfixes0
libxcb-xinerama0 libnss3 libasound2 libgbm1 libudev1 libxcb-dri3-0 libxcomposite1 libxdamage1
libxfixes3 libxkbfile1 libxrandr2 libxtst6
"""

_OFFLINE = """\
[startup]
check-updates=false
show-splash-screen=false
show-welcome-screen=false
load-crashed-workflows=false

[notifications]
check-notifications=false

[reporting]
send-statistics=false
"""

_PROBE = "import AnyQt.QtWebEngineWidgets, AnyQt.QtWidgets as w; w.QApplication(['probe'])"


def has_display() -> bool:
    if os.environ.get("QT_QPA_PLATFORM") in ("offscreen", "minimal"):
        return False
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))


def isolate(home: Path, display: bool) -> None:
    """Keep Orange's settings under `home`, with its update check and news feed off."""
    for name in ("CONFIG", "DATA", "CACHE"):
        os.environ[f"XDG_{name}_HOME"] = str(home / name.lower())
    settings = home / "config" / "biolab.si" / "Orange.ini"
    if not settings.exists():
        settings.parent.mkdir(parents=True, exist_ok=True)
        settings.write_text(_OFFLINE)
    if not display:
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        if sys.platform == "win32":  # or Qt has no font there, and draws each letter as a wide box
            os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # Chromium refuses root inside its sandbox
        os.environ["QTWEBENGINE_DISABLE_SANDBOX"] = "1"


def require_qt(display: bool) -> None:
    """Exit with the packages to install if Qt cannot start. It aborts, hence the subprocess."""
    environment = os.environ | ({} if display else {"QT_QPA_PLATFORM": "offscreen"})
    probe = subprocess.run([sys.executable, "-c", _PROBE], env=environment, capture_output=True)
    if probe.returncode:
        said = probe.stderr.decode(errors="replace").strip().splitlines()[-6:]
        sys.exit(
            "Qt cannot load:\n  " + "\n  ".join(said) + "\n\n"
            "On Debian or Ubuntu, install its system libraries and try again:\n"
            f"  sudo apt-get install {' '.join(PACKAGES.split())}"
        )


if __name__ == "__main__":
    require_qt(display=False)
