"""Headers, sheet names and values in Portuguese and Spanish.

A file may use any of the languages, whichever its reader has chosen. Whatever a page calls a table,
a column or a choice is understood. This list adds the other words that people use for them.
"""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

from django.utils import translation

from planning.languages import LANGUAGES
from planning.sheets.sheet import plain

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

_WORDS = {
    # Sheets.
    "settings": "configurações, parâmetros, regras, configuración, ajustes, reglas",
    "employees": "funcionários, colaboradores, empregados, pessoal, empleados, personal, operarios",
    "absences": "faltas, afastamentos, férias, ausencias, permisos, vacaciones",
    "staffing": "efetivo, quadro, lotação, dotación, plantilla",
    "plan": "escala, programação, cuadrante, programación, horario",
    "requests": "pedidos, solicitações, solicitudes, peticiones",
    "history": "histórico, historial",
    "holidays": "feriados, festivos",
    "task times": "tempos, tiempos",
    # Headers.
    "setting": "configuração, parâmetro, ajuste, configuración",
    "value": "valor",
    "worker": "trabalhador, trabajador, operador, operário",
    "employee": "funcionário, colaborador, empregado, empleado",
    "badge": "matrícula, crachá, legajo, ficha",
    "code": "código",
    "name": "nome, nombre",
    "full name": "nome completo, nombre completo",
    "description": "descrição, descripción",
    "date": "data, fecha",
    "day": "dia",
    "weekday": "dia da semana, día de la semana",
    "from": "de, desde",
    "to": "até, hasta",
    "start": "início, inicio, entrada, comienzo",
    "end": "fim, término, saída, fin, salida",
    "start date": "data de início, data inicial, fecha de inicio, fecha inicial",
    "shift": "turno",
    "break": "pausa, descanso",
    "post": "posto, posto de trabalho, puesto, puesto de trabajo",
    "load": "carga",
    "weight": "peso",
    "noise": "ruído",
    "cycle": "ciclo, tempo de ciclo, tiempo de ciclo",
    "cycle time": "tempo de ciclo, tiempo de ciclo",
    "task": "tarefa, tarea",
    "operation": "operação, operación",
    "time": "tempo, tiempo",
    "predecessors": "predecessoras, precedentes, precedências, predecesoras",
    "station": "estação, estación",
    "team": "equipe, equipa, equipo",
    "lot": "lote",
    "product": "produto, producto",
    "family": "família",
    "units": "unidades, quantidade, cantidad",
    "due date": "prazo, data de entrega, entrega, plazo, fecha de entrega",
    "workers": "pessoas, trabalhadores, personas, trabajadores",
    "skill": "habilidade, competência, habilidad",
    "skills": "habilidades, competências",
    # Values.
    "yes": "sim, sí, s",
    "no": "não",
    "true": "verdadeiro, verdadero, v",
    "false": "falso",
    "pinned": "fixado, fijado",
    "cannot": "não pode, no puede",
    "total": "totais, total geral, soma, totales, total general, suma",
    "average": "média, promedio",
    "all": "todos, todos os dias, todos los días, diário",
    "rotation": "rodízio, rotação, rotación",
    "line": "linha, línea",
    "lots": "lotes",
    "roster": "escala, escalas, horario, horarios, cuadrante",
    "avoid": "evitar",
    "allow": "permitir",
    "max": "máximo",
    "sum": "soma, suma",
    "mean": "média",
    "excess": "excesso, exceso",
    "smooth": "suave",
    "red": "vermelho, rojo",
    "none": "nenhum, ninguno",
    "cost": "custo, costo, coste",
    "penalty": "penalidade, penalización",
    "day off": "folga, descanso, libre, día libre",
    "started": "iniciado, em andamento, en curso",
    "finished": "concluído, terminado, finalizado",
}
_OTHERS = {plain(word): {plain(each) for each in rest.split(",")} for word, rest in _WORDS.items()}

# Whoever writes one of these puts the day before the month. The rest are English words too.
TELLTALES = set[str]().union(*_OTHERS.values()) - {
    "data",
    "personal",
    "media",
    "fin",
    "de",
    "s",
    "v",
}


def spellings(*words: str) -> set[str]:
    """English words and their like in the other languages, all as `plain` gives them."""
    english = {plain(word) for word in words}
    return english.union(*(_OTHERS.get(word, ()) for word in english))


def translations(label: StrOrPromise) -> frozenset[str]:
    """What the other languages' pages show for a label, as `plain` gives it."""
    with translation.override(None):
        return _translations(str(label))


def in_english() -> bool:
    """Exports in English keep the tables' own names, on which other programs rely."""
    return (translation.get_language() or "en").startswith("en")


def local(name: str, label: StrOrPromise) -> str:
    return name if in_english() else str(label)


@cache
def _translations(message: str) -> frozenset[str]:
    found = set()
    for code, _name in LANGUAGES[1:]:
        with translation.override(code):
            found.add(plain(translation.gettext(message)))
    return frozenset(found - {""})
