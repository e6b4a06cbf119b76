"""Runs gutter in a pseudo-terminal, presses keys and clicks, and paints its screens: stills, and one animation."""

import fcntl
import os
import pty
import select
import struct
import sys
import tempfile
import termios
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pyte
from PIL import Image, ImageDraw, ImageFont

ASSETS = Path(__file__).resolve().parent
CELL_WIDTH, CELL_HEIGHT, MARGIN = 12, 24, 12
DARK, LIGHT = ("#d8d8d8", "#181818"), ("#202020", "#ffffff")
# The screen is taken to be finished after this many seconds without output.
QUIET = 0.35


class Click(NamedTuple):
    """On the first place where the screen shows `text`, `offset` cells into it."""

    text: str
    offset: int = 0
    times: int = 1


class Shot(NamedTuple):
    """A frame of the animation: what is done, what the caption says, and how long it stays."""

    action: str | Click
    caption: str
    seconds: float


STILLS = {
    "screen.png": ("gauges.txt", (104, 32), "j" * 7 + "\t" * 4 + "l" * 3, DARK),
    "finding.png": ("parcels.txt", (84, 24), "!", LIGHT),
    "records.png": ("depots.txt", (112, 42), "y#16\r", DARK),
    "packed.png": ("packed.dly", (104, 26), "c11,15,17,21,26,27,28,29\rp\t\t\t\tv\t\t\t\t*", DARK),
}
ANIMATION = [
    Shot("", "gutter parcels.txt", 2.2),
    Shot("!", "! shows what may be wrong, and the fix", 3.0),
    Shot("y", "y takes it", 1.5),
    Shot(Click("0···", offset=2), "A click on the ruler adds a boundary", 2.2),
    Shot(Click("Pa┬", times=2), "A double click renames a column", 1.2),
    Shot("Land\tParcel", "Tab goes on to the next name", 1.6),
    Shot("\r$", "The panel offers what applies to a column", 2.4),
    Shot("+", "+ takes it", 1.8),
    Shot("s\r", "s saves", 3.0),
]


class Session:
    def __init__(self, command: Sequence[str], size: tuple[int, int], folder: str) -> None:
        self.screen = pyte.Screen(*size)
        self.stream = pyte.ByteStream(self.screen)
        self.pointer: tuple[int, int] | None = None
        self.pid, self.terminal = pty.fork()
        if self.pid == 0:
            fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("HHHH", size[1], size[0], 0, 0))
            os.chdir(folder)
            own = {"XDG_STATE_HOME": folder, "XDG_CONFIG_HOME": folder, "NO_COLOR": "", "TERM": "xterm-256color"}
            os.execve(command[0], list(command), os.environ | own)
        while not self.screen.display[0].strip():
            self.settle()

    def settle(self) -> None:
        while select.select([self.terminal], [], [], QUIET)[0]:
            self.stream.feed(os.read(self.terminal, 1 << 16))

    def do(self, action: str | Click) -> None:
        self.pointer = None
        if isinstance(action, Click):
            places = ((line.find(action.text), row) for row, line in enumerate(self.screen.display))
            self.pointer = x, y = next((x + action.offset, y) for x, y in places if x >= 0)
            action = "".join(f"\x1b[<0;{x + 1};{y + 1}{end}" for end in "Mm" * action.times)
        os.write(self.terminal, action.encode())
        self.settle()

    def close(self) -> None:
        os.close(self.terminal)
        os.waitpid(self.pid, 0)


def paint(session: Session, ink: str, paper: str, caption: str = "") -> Image.Image:
    screen = session.screen
    regular, bold = (ImageFont.truetype(f"DejaVuSansMono{weight}.ttf", 20) for weight in ("", "-Bold"))
    width, height = screen.columns * CELL_WIDTH + 2 * MARGIN, screen.lines * CELL_HEIGHT + 2 * MARGIN
    image = Image.new("RGB", (width, height + (2 * CELL_HEIGHT if caption else 0)), paper)
    canvas = ImageDraw.Draw(image)
    for row in range(screen.lines):
        for column in range(screen.columns):
            cell, left, top = screen.buffer[row][column], MARGIN + column * CELL_WIDTH, MARGIN + row * CELL_HEIGHT
            colour = ink if cell.fg == "default" else f"#{cell.fg}"
            if cell.reverse:
                canvas.rectangle((left, top, left + CELL_WIDTH - 1, top + CELL_HEIGHT - 1), colour)
            canvas.text((left, top), cell.data, paper if cell.reverse else colour, bold if cell.bold else regular)
            for is_drawn, depth in ((cell.strikethrough, CELL_HEIGHT // 2), (cell.underscore, CELL_HEIGHT - 2)):
                if is_drawn:
                    canvas.line((left, top + depth, left + CELL_WIDTH, top + depth), colour)
    if caption:
        canvas.rectangle((0, height, width, image.height), ink)
        canvas.text((width // 2, height + CELL_HEIGHT), caption, paper, bold, anchor="mm")
    if caption and session.pointer:
        x, y = MARGIN + (session.pointer[0] + 1) * CELL_WIDTH, MARGIN + session.pointer[1] * CELL_HEIGHT + 14
        canvas.polygon([(x, y), (x, y + 26), (x + 7, y + 19), (x + 18, y + 19)], ink, paper, 2)
    return image


def opened(gutter: str, sample: str, size: tuple[int, int], folder: str) -> Session:
    """On a copy, so that saving writes nothing here."""
    (Path(folder) / sample).write_bytes((ASSETS / sample).read_bytes())
    return Session([gutter, sample], size, folder)


def take_stills(gutter: str) -> None:
    for name, (sample, size, keys, colours) in STILLS.items():
        with tempfile.TemporaryDirectory() as folder:
            session = opened(gutter, sample, size, folder)
            session.do(keys)
            paint(session, *colours).quantize(128).save(ASSETS / name, optimize=True)
            session.close()


def take_animation(gutter: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        session, frames = opened(gutter, "parcels.txt", (100, 26), folder), []
        for shot in ANIMATION:
            session.do(shot.action)
            frames.append(paint(session, *DARK, shot.caption))
        session.close()
    # With one palette for all, a frame stores only what changed.
    strip = Image.new("RGB", (frames[0].width, frames[0].height * len(frames)))
    for index, frame in enumerate(frames):
        strip.paste(frame, (0, index * frame.height))
    palette = strip.quantize(96)
    frames = [frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames]
    durations = [round(shot.seconds * 1000) for shot in ANIMATION]
    frames[0].save(ASSETS / "correction.gif", save_all=True, append_images=frames[1:], duration=durations, loop=0)


if __name__ == "__main__":
    binary = str(Path(sys.argv[1]).resolve())
    take_stills(binary)
    take_animation(binary)
