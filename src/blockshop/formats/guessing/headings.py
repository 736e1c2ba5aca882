"""What a heading means, in the languages that planners use."""

import re
from functools import lru_cache
from itertools import pairwise

from blockshop.formats.tables.units import BRACKETED, UNITS, split_unit
from blockshop.formats.tables.words import vocabulary, words_of
from blockshop.formats.text import fold

# A heading has a role if all its words together, without filler such as "id" or "of", are listed.
_ROLES = {
    "job": """
        job jobs order orders workorder productionorder jobname task tasks wo auftrag aufträge
        auftraege auftragsnummer auftragsnr fertigungsauftrag commande commandes ordre
        ordrefabrication tâche tâches travail pedido pedidos orden órdenes trabajo trabajos tarea
        tareas ordem ordens ordemprodução tarefa tarefas ordine ordini commessa lavoro opdracht
        ordernummer zlecenie zakázka sipariş заказ 订单 工单 作业 ジョブ""",
    "id": "id name no nr num number nummer nom nombre nome naam numéro code ref reference key",
    "product": """
        product products item items part parts sku article material batch lot produkt artikel teil
        artikelnummer charge produit producto artículo produto prodotto articolo lote lotto coil ürün
        产品 製品""",
    "family": """
        family families productfamily jobfamily setupfamily group productgroup setupgroup setupclass
        changeovergroup familie produktfamilie gruppe produktgruppe rüstgruppe famille
        familleproduit groupe familia familiaproducto familiaproduto grupo famiglia gruppo groep
        rodzina семейство""",
    "release": """
        release releases releasetime releasedate released ready readytime readydate earliest
        earlieststart arrival arrivaltime notbefore rj freigabe freigabezeit freigabedatum
        frühesterstart disponibilité datedisponibilité liberación fechaliberación liberação
        dataliberação rilascio""",
    "available": """
        available availablefrom availableat availability free freefrom freeat busyuntil verfügbar
        verfügbarab freiab disponible disponibledesde disponível disponibile beschikbaar""",
    "due": """
        due duedate duedates duetime dueby deadline delivery deliverydate dj termin liefertermin
        fällig fälligkeit fälligkeitsdatum lieferdatum échéance dateéchéance délai datelivraison
        datelimite entrega fechaentrega fechalímite vencimiento dataentrega prazo scadenza consegna
        dataconsegna leverdatum срок""",
    "pinned": "pinned pin pinnedposition fixed frozen locked fixiert fixé figé fijo fijado fixo fissato",
    "weight": """
        latenessweight latenessweights tardinessweight tardinessweights delayweight penalty penalties
        latepenalty latenesspenalty tardinesspenalty delaypenalty penaltyweight wj verspätungsgewicht
        verzugsstrafe pénalité penalización penalidade penalità""",
    "unbroken": """
        unbroken nonpreemptive nopause nopauses cannotpause uninterrupted uninterruptible
        nonresumable ununterbrochen ininterrompu ininterrumpido""",
    "machine": """
        machine machines stage stages station stations resource workcenter workcentre workstation
        maschine maschinen anlage arbeitsplatz stufe poste postes étape máquina máquinas etapa
        estación estágio macchina macchine maszyna stanowisko stroj makine станок 机器""",
    "step": "step operation op sequence seq position pos schritt vorgang arbeitsgang operación operação",
    "time": """
        time times processing processingtime processingtimes processtime proctime duration runtime
        value zeit zeiten dauer bearbeitungszeit temps durée tiempo duración tempo duração durata
        tijd czas süre время""",
    "setup": """
        setup setups setuptime setuptimes changeover changeovers changeovertime changeovertimes
        setupmatrix changeovermatrix rüstzeit rüstzeiten rüsten rüstmatrix ruestzeit
        ruestzeiten réglage réglages changement changements cambio cambios preparación preparação
        troca trocas attrezzaggio omsteltijd""",
    "from": """
        from previous prev preceding before predecessor von vorgänger de desde da van depuis origen origem""",
    "to": """
        to next following succeeding after successor nach nachfolger zu vers hacia hasta para naar destino""",
    "buffer": """
        buffer buffers bufferafter buffersize buffercapacity bufferplaces placesafter places puffer
        pufferplätze tampon stocktampon búfer pulmón pulmão polmone""",
    "initial": """
        initial initialproduct initialfamily initialsetup initialstate setupfor current
        currentproduct currentfamily currentsetup lastproduct lastfamily running gerüstetfür
        produitinitial productoinicial produtoinicial inicial""",
}
_ROLE_OF = {word: role for role, words in _ROLES.items() for word in vocabulary(words)}
_FILLER = vocabulary("id no nr num number name code n of de do da di du d nummer numéro")
TOTAL_WORDS = vocabulary("total totals sum summe gesamt somme suma soma totale totaal grandtotal")
_MACHINE_LIKE = re.compile(
    r"(?:m|mc|p|t|op|step|" + "|".join(sorted(vocabulary(_ROLES["machine"]))) + r")(?:no|nr)?\d+"
)


@lru_cache(maxsize=4096)
def role(heading: str) -> str | None:
    name = split_unit(heading)[0]
    if name in ("#", "№", "N°", "n°"):
        return "id"
    if (match := BRACKETED.fullmatch(name[:200])) and match[1]:
        name = match[1]
    words = words_of(name)
    core = [word for word in words if word not in _FILLER]
    for spelling in ("".join(words), "".join(core), re.sub("(id|name|no|nr|number)$", "", "".join(words))):
        if spelling in _ROLE_OF and (len(spelling) > 2 or spelling in ("".join(words), "".join(core))):
            return _ROLE_OF[spelling]
    if len(core) == 2 and (roles := {_ROLE_OF.get(word) for word in core}) & {"job", "product", "family"}:
        return next((side for side in ("from", "to") if side in roles), None)
    return "time" if len(name) > 1 and name.lower() in UNITS else None


def hints(heading: str) -> set[str]:
    """The roles of a heading's single words and pairs of words: "std_duration_minutes" hints at a time."""
    words = words_of(heading)
    spellings = [*words, *map("".join, pairwise(words))]
    return {found for found in (role(heading), *map(_ROLE_OF.get, spellings)) if found}


def corner_roles(heading: str) -> list[str | None]:
    """The roles in a corner such as "from/to" or "machine \\ job": first the rows', then the columns'."""
    return [role(part.strip()) for part in re.split(r"[/\\|→↓>]+| - ", heading) if part.strip(" -")]


def is_machine_like(heading: str) -> bool:
    return bool(_MACHINE_LIKE.fullmatch(fold(split_unit(heading)[0])))


def is_job_like(heading: str) -> bool:
    match = re.fullmatch(r"(\D+)\d+", fold(heading))
    return match is not None and (match[1] == "j" or _ROLE_OF.get(match[1]) in ("job", "product"))
