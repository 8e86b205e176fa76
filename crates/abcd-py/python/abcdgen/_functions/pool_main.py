"""The `__main__` of a process that a detector's pool starts without forking."""

import os

from abcdgen._functions import sending

if __name__ == "__mp_main__":
    sending.load(os.environ[sending.PICKLE], globals())
