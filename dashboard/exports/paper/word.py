"""The paper as a Word file, in plain styles, so that a board can edit it."""

import datetime
import io

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph as WordParagraph

from dashboard.charts.style import ACCENT, GREY, HIGHLIGHT, INK, MUTED
from dashboard.exports import facts
from dashboard.exports.export_input import ExportInput
from dashboard.exports.paper.blocks import Block, Bullets, DistrictMap, Heading, Link, Paragraph
from dashboard.exports.paper.close_up import overview
from dashboard.exports.paper.outline import outline
from dashboard.exports.paper.sketch import Sketch
from dashboard.exports.xml_text import xml_text
from dashboard.statistics.centres import centre_table
from dashboard.statistics.table import Cell, Table

_TEXT_WIDTH_MM = 174
_LONGEST_PROPERTY = 255
_WIDEST_COLUMN = 36
# A longer table may run over a page.
_MOST_KEPT_TOGETHER = 25


def word_paper(export: ExportInput) -> bytes:
    document = _blank(export)
    for block in outline(export):
        _add(document, block)
    content = io.BytesIO()
    document.save(content)
    return content.getvalue()


def _blank(export: ExportInput) -> Document:
    document = docx.Document()
    page, about = document.sections[0], document.core_properties
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(
        (210 - _TEXT_WIDTH_MM) / 2
    )
    about.title, about.author, about.comments = xml_text(facts.title(export))[:_LONGEST_PROPERTY], "", ""
    about.language, about.last_modified_by = export.language, ""
    about.created = about.modified = datetime.datetime.combine(export.date, datetime.time())
    for language in document.styles.element.iter(qn("w:lang")):
        language.set(qn("w:val"), {"en": "en-GB", "tr": "tr-TR"}.get(export.language, export.language))
    for name in ("Note", "Table Text"):
        document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = document.styles["Normal"]
    for name, size, colour, before, after in (
        ("Normal", 10, INK, 0, 5),
        ("Note", 8.5, MUTED, 3, 6),
        ("Table Text", 8.5, INK, 1, 1),
        ("Title", 19, INK, 0, 4),
        ("Heading 1", 13, ACCENT, 12, 4),
        ("Heading 2", 10.5, INK, 9, 3),
    ):
        style = document.styles[name]
        style.font.size, style.font.color.rgb = Pt(size), RGBColor.from_string(colour[1:])
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.0
    document.styles["Normal"].font.name = "Arial"
    for border in document.styles["Table Grid"].element.iterfind(f".//{qn('w:tblBorders')}/*"):
        border.set(qn("w:color"), GREY[1:])
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    footer._p.append(OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"}))
    return document


def _add(document: Document, block: Block) -> None:
    match block:
        case Heading(text, level, new_page):
            document.add_heading(xml_text(text), level).paragraph_format.page_break_before = new_page or None
        case Paragraph(text, small):
            document.add_paragraph(xml_text(text), "Note" if small else None)
        case Bullets(items, small):
            for item in items:
                run = document.add_paragraph(style="List Bullet").add_run(xml_text(item))
                run.font.size = Pt(8.5) if small else None
        case Table():
            _add_table(document, block)
        case Sketch():
            document.add_heading(xml_text(block.title), 2)
            picture = document.add_picture(io.BytesIO(block.png()), Mm(_TEXT_WIDTH_MM))
            for margin in ("distL", "distR"):
                picture._inline.set(margin, "0")
            picture._inline.docPr.set("descr", xml_text(block.title))
            if block.note:
                _add(document, Paragraph(block.note, small=True))
        case DistrictMap(title, view):
            _add(document, overview(view, title))
            centres = centre_table(view)
            rows = [row._replace(label=f"{at}. {row.label}") for at, row in enumerate(centres.rows, 1)]
            _add_table(document, centres._replace(title="", rows=rows))
        case Link(title, address):
            document.add_heading(title, 2)
            _add(document, Paragraph(address, small=True))


def _add_table(document: Document, table: Table) -> None:
    if table.title:
        document.add_heading(xml_text(table.title), 2)
    lines = [[Cell(row.label), *row.cells] for row in table.rows]
    if lines:
        _add_grid(
            document,
            [[Cell(text) for text in table.headings]] * bool(table.headings) + lines,
            bool(table.headings),
        )
    # Two tables with nothing between them would become one.
    document.add_paragraph(xml_text(table.note), "Note")


def _add_grid(document: Document, lines: list[list[Cell]], headed: bool) -> None:
    count, style = len(lines[0]), document.styles["Table Text"]
    grid = document.add_table(0, count, "Table Grid")
    widths = _widths(lines, headed)
    grid.autofit = False
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = Mm(_TEXT_WIDTH_MM * width / sum(widths))
    for number, line in enumerate(lines):
        row, is_head = grid.add_row(), headed and not number
        row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
        if is_head:
            row._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
        for at, (box, cell) in enumerate(zip(row.cells, line, strict=True)):
            paragraph = box.paragraphs[0]
            paragraph._p.style = style.style_id  # Setting it by name searches all styles for each cell.
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if at and headed else None
            paragraph.paragraph_format.keep_with_next = len(lines) <= _MOST_KEPT_TOGETHER or None
            _write(paragraph, cell, is_head)


def _widths(lines: list[list[Cell]], headed: bool) -> list[int]:
    """In letters. A heading may break between its words, and so may a very long text."""
    widths = []
    for column in zip(*lines, strict=True):
        words = column[0].text.split() if headed else []
        texts = [*words, *(f"{cell.text}   {cell.step}".strip() for cell in column[headed:])]
        widths.append(min(max(map(len, texts)), _WIDEST_COLUMN) + 3)
    return widths


def _write(paragraph: WordParagraph, cell: Cell, bold: bool) -> None:
    run = paragraph.add_run(xml_text(cell.text))
    run.bold = bold or None
    if cell.step:
        run = paragraph.add_run(f" ({xml_text(cell.step)})")
    if cell.verdict:
        run.font.color.rgb = RGBColor.from_string((ACCENT if cell.verdict > 0 else HIGHLIGHT)[1:])
