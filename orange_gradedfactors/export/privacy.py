"""Which of the user's columns an export holds back. The word lists are model-labelled.

A column is judged by its name, by its wording and by what it holds; any one is enough. Holding
back too much costs a tick and is said; handing over too much cannot be undone.
"""

from __future__ import annotations

import ipaddress
import re
import unicodedata
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from enum import Enum

import numpy as np
from Orange.data import Table, Variable

from orange_gradedfactors.grading.items import item_text
from orange_gradedfactors.model.factors import Factors
from orange_gradedfactors.model.graded import Graded
from orange_gradedfactors.model.labels import item_label, listed, shorten
from orange_gradedfactors.questionnaire.names import names_an_id
from orange_gradedfactors.questionnaire.prose import counted
from orange_gradedfactors.questionnaire.tools import is_bookkeeping


class Withheld(Enum):
    NAME = "names"
    CONTACT = "contact details"
    PLACE = "addresses and locations"
    TEXT = "free text"
    NOISE = "technical records"


#: A column with no more distinct values than this, each given several times, is a set of groups.
_GROUPS, _GROUP_SIZE = 60, 3
#: A header of more words is a question, where "address" or "phone" may be only its subject.
_HEADER_WORDS = 4
#: The note names this many columns of each kind.
_NAMED = 4
#: The shape of a column's values is judged on so many; e-mail addresses are sought in all.
_SAMPLE = 2000


def _unmarked(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


def _terms(words: str, anywhere: str = "(?!)") -> re.Pattern[str]:
    """Whole words, and terms of scripts that part no words."""
    return re.compile(_unmarked(rf"\b(?:{words})\b|{anywhere}"))


_PERSON = _terms(
    r"(first|last|given|family|full|middle|maiden|nick|sur|fore|user|your|contact|[fl]"
    r"|respondent|participant|recipient|interviewer|employee|student|patient|customer|manager)"
    r"( s)? ?name|name of (the )?(respondent|participant|employee|student|patient)|initials"
    r"|signature|(vor|nach|familien|benutzer|ihr |dein )name|prénom|nom (de famille|complet)"
    r"|(votre|ton) nom|apellidos?|(su|tu) nombre|nombre completo|sobrenome|cognome|nome completo"
    r"|(seu|tuo) nome|(voor|achter|uw |je )naam|příjmení|priezvisko|nazwisko|imię|priimek|prezime"
    r"|(för|for|efter|etter)(namn|navn)|(etu|suku)nimi|soyad\w*|nama lengkap|фамилия|фио|прізвище",
    "姓名|氏名|お名前|성명",
)
#: A person's name in a survey, but also that of an athlete, a car or an animal.
_NAME = _terms(
    "names?|nom|nombre|nome|naam|jméno|meno|ime|namn|navn|nimi|név|nume|isim|nama|имя|όνομα"
    "|respondent|participant|interviewer",
    "名前|名字|이름|الاسم",
)
_CONTACT = _terms(
    r"e ?mail\w*|mail|courriel|correo|messagerie|e post\w*|sähköposti\w*|почта|почты"
    r"|(tele|cell|mobile)?phone\w*|tel|mobile?|cell|fax|t[eé]l[eé]fon\w*|telefoon\w*|handy\w*|móvil"
    r"|celular|cellulare|puhelin\w*|телефон\w*|whatsapp|contact|kontakt\w*|contacto|contato"
    r"|ip|ip ?(v ?[46]|add?r\w*)|(network|device|subscriber) ?id|sim ?serial|ssn|passport|iban"
    r"|social security|cpf|dni|pesel|rodné číslo",
    "邮箱|郵箱|电话|電話|手机|メール|이메일|전화|来自ip|البريد|هاتف",
)
_PLACE = _terms(
    r"\w*add?ress?e?|adres[ay]?|anschrift|dirección|domicilio|endereço|morada|indirizzo|osoite"
    r"|адрес|street|strasse|straat|ulic[ae]|calle|house number|hausnummer|location|gps|geo ?point"
    r"|geolocation|coord\w*|koordinat\w*|(breiten|längen)grad|широта|долгота",
    "地址|住所|주소|العنوان",
)
#: These say where someone lives even as numbers, and even where few values occur.
_POINT = _terms(
    r"zip|zip ?code|post(al)? ?code|postal|plz|postleitzahl|cep|psč|kod pocztowy|post(nummer|nr)"
    r"|postinumero|pin ?code|почтовый индекс|\w*(latitud|longitud)(e|ine)?|lat|lon|lng",
    "邮编|邮政编码|郵便番号|우편번호|经度|纬度|緯度|経度",
)
_SHORT_POINT = re.compile(r"(gps |geo |location )?(long|cp|cap)")
_BORN = _terms(
    "date of birth|birth ?(date|day)|dob|geburts(datum|tag)|date de naissance|geboortedatum"
    "|fecha de nacimiento|data d[ei] nasci\\w+|datum narození|data urodzenia|дата рождения",
    "出生日期|生年月日|생년월일",
)
_REMARK = _terms(
    r"comments?|remarks?|feedback|suggestions?|specify|text|open ended|kommentar\w*|anmerkung\w*"
    r"|bemerkung\w*|commentaires?|précisez|comentarios?|especifique|commenti|opmerking\w*"
    r"|komentář\w*|uwagi|комментари\w+",
    "意见|建议|自由記述|コメント",
)
_NOISE = re.compile(
    r".*\b(first click|last click|page submit|click count|user ?agent|recaptcha|relevant id"
    r"|page history|refer+er)\b.*|(group|question) time\b.*|(gruppen|fragen)zeit\b.*"
    r"|time \d{3}|rts \d{4,}|browser|ref ?url|browser meta info.*"
)
#: Qualtrics' record of the browser, and of the order in which it showed things.
_NOISE_AS_WRITTEN = re.compile(r".*_(Browser|Version|Operating ?System|Resolution|DO(_\w+)?)")

EMAIL = re.compile(r"[\w.+-]{1,64}@[\w-]{1,63}(\.[\w-]{1,63})*\.[^\W\d_]{2,}")
_PHONE = re.compile(r"(\+|00)\d[\d ()./-]{7,18}|\(?\d{2,5}\)?([ ./-]\d{2,8}){1,4}|0[1-9]\d{8,9}")
_DATE = re.compile(r"\d{4}([./-])\d\d?\1\d\d?.*|\d\d?([./-])\d\d?\2\d{4}.*|\d+\.\d+|\d{4}-\d{4}")
_WHERE = re.compile(
    r"\(?-?\d{1,3}\.\d{3,}[,; ]+-?\d{1,3}\.\d{3,}.*|[A-Z]{1,2}\d[A-Z\d]? \d[A-Z]{2}"
    r"|[A-Z]\d[A-Z] \d[A-Z]\d|\d{4} [A-Z]{2}|\d{5}-\d{3,4}|\d{3} \d\d"
    r"|(?i:\d+\w?,? .*\b(st|street|rd|road|ave|avenue|lane|drive|blvd|rue)\b.*"
    r"|.*(stra(ss|ß)e|str\.|weg|platz|straat|laan|gatan|vej) \d+.*"
    r"|(calle|avenida|rua|via|ul\.) .*\d.*)"
)


def withheld(graded: Graded) -> dict[Variable, Withheld]:
    """The metas and class variables that are not to be handed over, each with the reason."""
    data = graded.data
    survey = is_survey(graded)
    variables = (*data.domain.metas, *data.domain.class_vars)
    found = {v: judge(data, v, survey) for v in variables if v.name != graded.weight_name}
    return {variable: reason for variable, reason in found.items() if reason}


def is_survey(graded: Graded) -> bool:
    """Whether the rows are people who answered, and not things that were measured."""
    others = [v.name for v in graded.data.domain.metas if not names_an_id(v.name)]
    return graded.holds_answers or sum(map(is_bookkeeping, others)) > 1


def judge(data: Table, variable: Variable, survey: bool) -> Withheld | None:
    headers = [_plain(text) for text in dict.fromkeys((variable.name, item_text(variable)))]
    if _NOISE_AS_WRITTEN.fullmatch(variable.name) or any(map(_NOISE.fullmatch, headers)):
        return Withheld.NOISE
    given, values = _values(data, variable)
    # "Preferred contact: phone" and "Gate location: 3" are answers, and point to nobody.
    grouped = 0 < len(values) <= _GROUPS and given >= _GROUP_SIZE * len(values)
    texts = [] if variable.is_continuous else values
    typed = variable.is_string or not grouped

    def says(terms: re.Pattern[str], in_question: bool = False) -> bool:
        fitting = (h for h in headers if in_question or len(h.split()) <= _HEADER_WORDS)
        return any(map(terms.search, fitting))

    def mostly(test: Callable[[str], object]) -> bool:
        some = texts[:_SAMPLE]
        return 2 * sum(bool(test(text)) for text in some) > len(some)

    if variable.is_time:
        return Withheld.CONTACT if says(_BORN, True) else None
    is_id = names_an_id(variable.name)
    # Numbers that answer a question about phones are short; a phone number is not.
    long = bool(texts) or not values or max(map(len, values)) >= 7
    if says(_PERSON, typed and bool(texts)) and not (is_id and variable.is_continuous):
        return Withheld.NAME
    if mostly(_is_ip) or mostly(_is_phone) or mostly(EMAIL.search):
        return Withheld.CONTACT
    if typed and long and (says(_CONTACT, not variable.is_continuous) or says(_BORN, True)):
        return Withheld.CONTACT
    if says(_POINT, typed) or any(map(_SHORT_POINT.fullmatch, headers)):
        return Withheld.PLACE
    if mostly(_WHERE.fullmatch) or (not grouped and long and says(_PLACE, bool(texts))):
        return Withheld.PLACE
    if variable.is_continuous:
        return Withheld.PLACE if survey and not is_id and _are_degrees(headers, values) else None
    if any("@" in text and EMAIL.search(text) for text in texts):
        return Withheld.CONTACT
    if says(_REMARK, True) and variable.is_string and not grouped:
        return Withheld.TEXT
    if survey and not is_id and _NAME.fullmatch(headers[0]) and not mostly(_is_code):
        return Withheld.NAME
    if is_id and (is_bookkeeping(variable.name) or mostly(lambda text: " " not in text)):
        return Withheld.NAME if survey and mostly(_is_full_name) else None
    if grouped or not texts or mostly(_is_code):
        # What one person wrote among the codes or the usual answers is free text all the same.
        return Withheld.TEXT if variable.is_string and _has_remark(data, variable) else None
    if not survey:
        return Withheld.TEXT if mostly(lambda text: len(text.split()) > 6) else None
    if mostly(_is_full_name) and (len(values) > _GROUPS or given < 1.5 * len(values)):
        return Withheld.NAME
    return Withheld.TEXT if variable.is_string or given < 1.5 * len(values) else None


def without_tables_by(factors: Factors, columns: Collection[Variable]) -> Factors:
    """The factors without the comparisons and the outcome that would show any of `columns`."""
    kept = tuple(c for c in factors.comparisons if _may_show(c.title, c.groups, columns))
    drivers = factors.drivers
    if drivers is not None and not _may_show(drivers.title, (), columns):
        drivers = None
    if len(kept) == len(factors.comparisons) and drivers is factors.drivers:
        return factors
    return replace(factors, comparisons=kept, drivers=drivers)


def _may_show(title: str, groups: Sequence[str], columns: Collection[Variable]) -> bool:
    """Whether a table of these groups, under a column's name or label, shows nothing withheld."""
    opening = " ".join(title.split()).removesuffix("…")
    for column in columns:
        for label in (column.name, item_text(column), item_label(column)):
            label = " ".join(label.split())
            cut = title.endswith("…") and label.startswith(opening)
            if cut or label == opening or opening.startswith(f"{column.name}: "):
                return False
    return not any(EMAIL.search(group) or _is_ip(group) for group in groups)


def left_out_note(columns: Mapping[Variable, Withheld], tables: int = 0) -> str:
    """`tables` is the number of comparisons that would have shown such columns."""
    parts = []
    for kind in Withheld:
        names = [shorten(v.name, 30) for v, reason in columns.items() if reason is kind]
        if names:
            few = kind is not Withheld.NOISE and len(names) <= _NAMED
            which = ", ".join(names) if few else counted(len(names), "column")
            parts.append(f"{kind.value} ({without_emails(which)})")
    parts += [f"{counted(tables, 'table')} by such columns"] * bool(tables)
    return f"Left out of this export: {listed(parts)}." if parts else ""


def without_emails(text: str) -> str:
    return EMAIL.sub("…", text)


def _plain(header: str) -> str:
    """Lower-case words without accents: "RecipientEmail_2" is "recipient email 2"."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", _unmarked(header))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", parted.casefold()))


def _values(data: Table, variable: Variable) -> tuple[int, list[str]]:
    """How many rows have a value, and the distinct values; of numbers, only some."""
    column = data.get_column(variable)
    if variable.is_string:
        texts = [text for v in column if v is not None and v == v and (text := str(v).strip())]
        return len(texts), list(dict.fromkeys(texts))
    numbers = np.asarray(column, float)
    numbers = numbers[~np.isnan(numbers)]
    distinct = np.unique(numbers)
    if variable.is_discrete:
        return len(numbers), [variable.values[int(index)] for index in distinct]
    return len(numbers), [f"{n:.15g}" for n in distinct[:: 1 + len(distinct) // _SAMPLE]]


def _is_ip(text: str) -> bool:
    try:
        ipaddress.ip_address(text.replace("*", "0"))
    except ValueError:
        return False
    return True


def _is_phone(text: str) -> bool:
    digits = sum(map(str.isdigit, text))
    return 9 <= digits <= 15 and bool(_PHONE.fullmatch(text)) and not _DATE.fullmatch(text)


def _is_code(text: str) -> bool:
    """An id, a number or a date: one token with a digit, or digits with no word among them."""
    digit = any(map(str.isdigit, text))
    if " " not in text:
        return digit or len(re.findall(r"[a-z][A-Z]", text)) > 1
    return digit and not re.search(r"[^\W\d_]{4}", text)


def _is_full_name(text: str) -> bool:
    words = text.replace(",", " ").split()
    if any(map(str.isdigit, text)):
        return False
    return 2 <= len(words) <= 4 and words[0][0].isupper() and words[-1][0].isupper()


def _has_remark(data: Table, variable: Variable) -> bool:
    """Whether a text of several words stands in one row alone."""
    texts, counts = np.unique(data.get_column(variable).astype(str), return_counts=True)
    return any(len(text.split()) > 2 and not _is_code(text) for text in texts[counts == 1])


def _are_degrees(headers: list[str], values: list[str]) -> bool:
    """Coordinates under a bare "x" or "y": within 180 degrees, to four decimals or more."""
    fine = sum(len(text.partition(".")[2]) >= 4 and abs(float(text)) <= 180 for text in values)
    return headers[0] in ("x", "y") and 2 * fine > len(values)
