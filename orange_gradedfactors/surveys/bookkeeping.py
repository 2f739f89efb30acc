"""Columns that a survey tool adds to the answers. The word lists are model-labelled."""

from __future__ import annotations

import re
import unicodedata

from orange_gradedfactors.surveys.headers import Heading

# All patterns match `plain` names: lower case, without accents, spaces and punctuation.
_ALWAYS = re.compile(
    r"(respondent|response|participant|subject|case|record|user|collector|session|submission"
    r"|student|antwort|worker|prolific)?(id|uuid|pid)|unnamed0|id(dela|de|da)(reponse|respuesta"
    r"|resposta)|idodpovedi|timestamp|zeitstempel|horodateur|marcatemporal|carimbodedatahora"
    r"|casovaznacka|date|datum|fecha"
    r"|ip(address|addr|adresse|adresa)?|adresseip|direccionip|enderecoip"
    r"|(start|end|recorded|submit)date|date(submitted|started|lastaction|stamp|created|modified)"
    r"|(start|completion|lastmodified)time|emailaddress|durationinseconds|responseset"
    r"|lastpage|letzteseite|dernierepage|ultimapagina|poslednistrana|laatstepagina"
    r"|startlanguage|startsprache|languededepart|(lenguaje|idioma|lingua)ini[cz]ial?e?|vychozijazyk"
    r"|zufalls(generator)?startwert|tetedeserie|datumabgeschickt|refurl|referrerurl"
    r"|recipient(lastname|firstname|email)|external(data)?reference|distributionchannel"
    r"|location(latitude|longitude|accuracy)|userlanguage|useragent|customdata\d*|custom\d"
    r"|interviewtime|grouptime\d+|q(recaptcha|relevantid|ballotbox|totalduration)\w*"
    r"|\w*(firstclick|lastclick|pagesubmit|clickcount)"
)
# Words that could also be a question, so they count only beside a tool's other columns.
_AMONG_OTHERS = re.compile(
    r"status|progress|finished|seed|semilla|semente|seme|seminko|token|language|browser"
    r"|(first|last|user)?name|nom|nombre|nome|jmeno|e?mail|correoelectronico|adressedemessagerie"
    r"|totalpoints|totalscore|quizfeedback|gesamtpunktzahl|totaldespoints"
    r"|totalde(puntos|pontos)|celkembodu|gradepostedtime"
)
_PREFIXED = re.compile(
    r"(points|feedback|punkte|puntos|pontos|comentarios|comentários|commentaires|body"
    r"|zpětná vazba|váš názor) [-–] (.+)|(.+) \[(?:score|feedback)\]",
    re.IGNORECASE,
)
_TIMER = re.compile(
    r"(total time$|gesamtzeit$|temps total$|tiempo total$|tempo total$|(group|question) time:"
    r"|(gruppen|fragen)zeit:|durée pour (le groupe|la question)|\{.*\}(\.\d+)?$)",
    re.IGNORECASE,
)
_QUALTRICS = re.compile(
    r"startDate|endDate|status|ipAddress|progress|duration|finished|recordedDate|_recordId"
    r"|.*_(FIRST_CLICK|LAST_CLICK|PAGE_SUBMIT|CLICK_COUNT|BROWSER|VERSION|OS|RESOLUTION|DO)"
)
_TYPED = re.compile(
    r"\b(comments?|remarks?|suggestions?|specify|e-?mail|name|kommentare?|anmerkungen"
    r"|commentaires?|précisez|coment[aá]rios?|especifique|komentář|poznámka)\b"
    r"|\[(other|sonstiges|autre|otro|outros?|jiné)\]",
    re.IGNORECASE,
)


def plain(name: str) -> str:
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", name.casefold()))


def asks_for_text(heading: Heading) -> bool:
    return bool(_TYPED.search(heading.text))


def find_tool(headings: list[Heading], dated: list[bool], header_rows: int) -> str:
    """The survey tool, told by layout where its words depend on the language; "" if unknown."""
    names = [plain(heading.code or heading.text) for heading in headings]
    start = set(names[:12])
    if any(heading.import_id for heading in headings) or (
        "responseid" in start and start & {"responseset", "recordeddate"}
    ):
        return "Qualtrics"
    if names[0] == "respondentid" and (header_rows == 2 or "collectorid" in start):
        return "SurveyMonkey"
    if start & {"lastpage", "letzteseite", "dernierepage", "ultimapagina", "poslednistrana"}:
        return "LimeSurvey"
    if names[0] == "id" and dated[1:3] == [True, True]:
        return "Microsoft Forms"
    if dated[0] and _ALWAYS.fullmatch(names[0]) and not re.search("dat[eu]m?$|fecha", names[0]):
        return "Google Forms"
    return ""


def find_bookkeeping(headings: list[Heading], tool: str) -> list[bool]:
    texts = {heading.text for heading in headings}
    found: list[bool] = []
    for heading in headings:
        name = heading.code or heading.item or heading.text
        key = plain(name) if len(name) < 80 else ""
        scored = _PREFIXED.fullmatch(heading.text)
        found.append(
            bool(
                _ALWAYS.fullmatch(key)
                or (tool == "Microsoft Forms" and len(found) < 3)
                or (tool and any(found[-2:]) and _AMONG_OTHERS.fullmatch(key))
                or (scored and (tool == "Microsoft Forms" or (scored[2] or scored[3]) in texts))
                or _QUALTRICS.fullmatch(heading.import_id)
                or heading.import_id == heading.text == heading.code != ""  # embedded data
                or _TIMER.match(heading.text)
                or re.search(r"_(Browser|Version|Operating ?System|Resolution|DO(_\w+)?)$", name)
                or re.fullmatch(r"\w+[_ ](?i:id)", name)
            )
        )
    return found
