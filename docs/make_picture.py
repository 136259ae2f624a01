"""Draw the README's picture: python docs/make_picture.py (needs LibreOffice, poppler, Pillow)."""

import subprocess
import tempfile
from pathlib import Path

from PIL import Image, ImageOps

from xlstruct.xlsx.pdf import print_pdf

ROOT = Path(__file__).parents[1]
# A page is found by words that are on it.
PAGES = ("Governing values", "Shear force V", "Carry-over")


def page_picture(pdf, number):
    stem = pdf.with_name(f"page{number}")
    pages = ["-f", str(number), "-l", str(number)]
    subprocess.run(["pdftoppm", "-png", "-r", "80", "-singlefile", *pages, pdf, stem], check=True)
    return ImageOps.expand(Image.open(stem.with_suffix(".png")).convert("RGB"), 1, "#999")


def main():
    with tempfile.TemporaryDirectory() as folder:
        pdf = Path(folder) / "portal.pdf"
        print_pdf(ROOT / "workbooks" / "pitched-portal.xlsx", pdf)
        texts = subprocess.check_output(["pdftotext", pdf, "-"], text=True).split("\f")
        numbers = [next(n for n, text in enumerate(texts, 1) if words in text) for words in PAGES]
        pages = [page_picture(pdf, number) for number in numbers]
    gap, left = 10, 0
    size = sum(page.width + gap for page in pages) - gap, max(page.height for page in pages)
    picture = Image.new("RGB", size, "white")
    for page in pages:
        picture.paste(page, (left, 0))
        left += page.width + gap
    picture.save(ROOT / "docs" / "pages.png", optimize=True)


if __name__ == "__main__":
    main()
