"""The ledger of claims, matched against what the executed chapters really checked."""

import json
import re
import tomllib
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from nbformat import NotebookNode

from cachelaws.core.arguments import choice
from cachelaws.publish.book import Book
from cachelaws.publish.execute import notes

VERDICTS = ("reproduced", "conditional", "approximate", "corrected")
WEIGHTS = ("conclusion", "detail", "typographical")
#: The first letter of a claim's id names its paper.
PAPERS = {"G": "Gitzenis et al.", "A": "Azimdoost et al.", "D": "Do et al."}


@dataclass(frozen=True)
class Claim:
    """One entry of ``data/claims``."""

    id: str
    chapter: str
    place: str
    statement: str
    verdict: str
    finding: str = ""
    weight: str = ""

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[A-Za-z0-9-]+", self.id):
            raise ValueError("an id holds only letters, digits and hyphens")
        if choice("verdict", self.verdict, VERDICTS) != "reproduced":
            choice("weight", self.weight, WEIGHTS)
            if not self.finding:
                raise ValueError(f"a {self.verdict} claim needs a finding")

    @property
    def paper(self) -> str:
        """The paper that makes the claim."""
        return PAPERS.get(self.id[0], "Other sources")


def read_claims(book: Book) -> list[Claim]:
    """Every claim, in the order of the chapters."""
    claims: dict[str, Claim] = {}
    for path in sorted((book.root / "data" / "claims").glob("*.toml")):
        where = path.name
        try:
            for name, entry in tomllib.loads(path.read_text(encoding="utf-8")).items():
                where = f"{path.name}, {name}"
                if name in claims:
                    raise ValueError("this id is used twice")
                claims[name] = Claim(name, **entry)
        except (TypeError, ValueError) as error:
            raise ValueError(f"data/claims/{where}: {error}") from None
    order = {page: rank for rank, page in enumerate(book.pages)}
    return sorted(claims.values(), key=lambda claim: order.get(claim.chapter, len(order)))


def audit(claims: list[Claim], executed: Mapping[str, NotebookNode]) -> list[str]:
    """One line for each way in which the ledger and the executed chapters disagree."""
    known = {claim.id for claim in claims}
    shown: dict[tuple[str, str], set[bool]] = defaultdict(set)
    for chapter, notebook in executed.items():
        for cell in notebook.cells:
            for note in notes(cell):
                if "check" in note:
                    shown[chapter, note["check"]].add(note["fails"])
    faults = [
        f"{chapter} checks {name}, which is not in the ledger"
        for chapter, name in shown
        if name not in known
    ]
    for claim in claims:
        cases = shown.get((claim.chapter, claim.id), set())
        if not cases:
            faults.append(f"claim {claim.id} is not checked by its chapter, {claim.chapter}")
        elif False not in cases:
            faults.append(f"claim {claim.id}: {claim.chapter} shows no form that holds")
        elif True not in cases and claim.verdict != "reproduced":
            faults.append(f"claim {claim.id}: {claim.chapter} shows no failing case")
    return faults


def claims_json(claims: list[Claim]) -> str:
    """The list for other programs. It is written only after a clean audit, so all have passed."""
    rows = [
        {"id": c.id, "verdict": c.verdict, "page": f"notebooks/{c.chapter}.html#{c.id}"}
        for c in claims
    ]
    return json.dumps([row | {"passed": True} for row in rows], indent=1) + "\n"


def _entries(claims: Iterable[Claim], anchors: bool = False) -> str:
    blocks = []
    for claim in claims:
        anchor = f' id="{claim.id}"' if anchors else ""
        link = f'<a href="{claim.chapter}.html#{claim.id}">{claim.id}</a>'
        badge = f'<span class="verdict {claim.verdict}">{claim.verdict}</span>'
        finding = f"\n\n*We find:* {claim.finding}" if claim.finding else ""
        blocks.append(
            f'<div class="claim"{anchor}>\n\n**{claim.place}** {link} {badge}\n\n'
            f"{claim.statement}{finding}\n\n</div>"
        )
    return "\n\n".join(blocks)


def _by_paper(claims: Iterable[Claim]) -> dict[str, list[Claim]]:
    papers = defaultdict(list)
    for claim in claims:
        papers[claim.paper].append(claim)
    return {paper: papers[paper] for paper in [*PAPERS.values(), *papers] if paper in papers}


def sections(claims: list[Claim]) -> dict[str, str]:
    """Markdown for the places that a page marks with a comment such as ``<!-- ledger -->``."""
    papers = _by_paper(claims)
    rows = [["Paper", "Claims", *(verdict.capitalize() for verdict in VERDICTS)], ["---"] * 6]
    for paper, own in [*papers.items(), ("All", claims)]:
        counts = Counter(claim.verdict for claim in own)
        rows.append([paper, str(len(own)), *(str(counts[verdict]) for verdict in VERDICTS)])
    made = {
        "tally": "\n".join(f"| {' | '.join(row)} |" for row in rows),
        "ledger": "\n\n".join(f"## {p}\n\n{_entries(own, True)}" for p, own in papers.items()),
    }
    for weight in WEIGHTS:
        chosen = {
            paper: [c for c in own if c.verdict != "reproduced" and c.weight == weight]
            for paper, own in papers.items()
        }
        made[weight] = "\n\n".join(
            f"### {p}\n\n{_entries(own)}" for p, own in chosen.items() if own
        )
    return made
