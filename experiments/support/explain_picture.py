"""Take the manual's picture of `maxflow explain`, from the very commands that stand above it."""

import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
WINDOW = "1200,870"


def take_picture(page: Path, picture: Path) -> bool:
    """Run the page's `maxflow` commands, and photograph the frame that its text links to.

    Return False if there is no browser.
    """
    browser = next(filter(None, map(shutil.which, BROWSERS)), None)
    if browser is None:
        return False
    text = page.read_text("utf-8")
    (frame,) = re.findall(r"`(page\.html#\d+)`", text)
    with tempfile.TemporaryDirectory() as folder:
        for command in re.findall(r"^maxflow .*", text, re.MULTILINE):
            python = [sys.executable, "-P", "-m", *shlex.split(command)]
            subprocess.run(python, cwd=folder, check=True, capture_output=True)
        # The sandbox cannot start in a container, and the page is our own.
        switches = ["--headless", "--no-sandbox", "--hide-scrollbars", f"--window-size={WINDOW}"]
        switches += [f"--user-data-dir={folder}/browser", f"--screenshot={picture.absolute()}"]
        address = f"{Path(folder).as_uri()}/{frame}"
        subprocess.run([browser, *switches, address], check=True, capture_output=True, timeout=120)
    return True
