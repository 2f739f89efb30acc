"""Tick marks, and what names and questions hint at. The expected values are model-labelled."""

import pytest

from orange_gradedfactors.questionnaire.wording import hints, tick_state

TICKS = {
    True: ["Selected", "Checked", "quoted", "ausgewählt", "X", "TRUE", "on", "✓", "选中"],
    False: ["Not selected", "Unchecked", "not quoted", "Nicht gewählt", "FALSE", "NO TO: Bus"],
    None: ["Yes", "No", "Ja", "Bus", "", "1", "No to all", "Selected works", "Note: none"],
}
HINTS = {
    "background": [
        *("Spol", "Jenis Kelamin", "What is your age?", "Q3. Employment status", "AgeGroup"),
        *("Age (in years)", "level_of_education", "1、您的性别", "您的年齡", "Ваш возраст"),
        *("Wie alt sind Sie?", "Cinsiyetiniz", "Sexo / Gender", "เพศ", "الجنس", "Year of study"),
    ],
    "choice": ["Q2. Type of housing", "Q4. Main way of travel", "Which of these do you own?"],
    "count": ["How many cars do you own?", "Number of visits", "work_hours", "Anzahl Besuche"],
    "total": ["Total", "TOTAL_X1", "sus_mean", "Pontuação", "Score", "总分", "Jumlah"],
    "weight": ["wt", "weight", "Gewichtung", "peso", "final_weight", "WGT2"],
    "rating": ["How satisfied are you?", "Please rate the food", "Wie oft lesen Sie?"],
    "multiple": ["Pets (tick all that apply)", "Haustiere (Mehrfachnennungen)", "宠物(多选)"],
    "rank": ["Rank these brands", "Put these in order of importance"],
    "": [
        *("My age holds me back", "My income is fair", "I work long hours at the office"),
        *("I am happy with my weight", "Weight (kg)", "The total cost of the trip was fair"),
        *("Heart rate", "My order came quickly", "Q1", "", "?", "x" * 5000),
    ],
}


@pytest.mark.parametrize("state", TICKS)
def test_tick_marks(state):
    assert {x: tick_state(x) for x in TICKS[state]} == dict.fromkeys(TICKS[state], state)


@pytest.mark.parametrize("hint", HINTS)
def test_hints(hint):
    assert {x: hints(x) for x in HINTS[hint]} == {x: set(hint.split()) for x in HINTS[hint]}
