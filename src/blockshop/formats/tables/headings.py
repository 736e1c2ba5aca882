"""What a heading means, in the languages that planners use."""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise

from blockshop.formats.text import fold


def vocabulary(text: str) -> frozenset[str]:
    return frozenset(map(fold, text.split()))


UNITS = {
    word: unit
    for unit, words in {
        "seconds": "s sec secs second seconds sek sekunden secondes segundos seg secondi",
        "minutes": "min mins minute minutes minuten minutos minuti mn m",
        "hours": "h hr hrs hour hours std stunden heures horas ore uur",
        "days": "d day days tage jours dias días giorni dagen",
    }.items()
    for word in words.split()
}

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
_QUANTITIES = vocabulary("""
    qty qte quantity quantities amount count pieces pcs units demand kg lbs tons tonnes litres liters
    menge anzahl stück stk stueck quantité pièces cantidad cant unidades piezas quantidade qtd qtde
    peças quantità qta pezzi aantal hoeveelheid ilość antal množství adet miktar количество 数量""")
_QUANTITIES_ALONE = vocabulary("""
    volume volumen size lotsize batchsize ordersize losgröße stückzahl cases boxes ordered""")
_MONEY = vocabulary("""
    price prices cost costs revenue profit margin eur usd preis kosten prix coût coûts precio coste
    costo preço custo prezzo prijs""")
_OTHER_FACTS = vocabulary("""
    priority prio rank urgency importance id ids index idx sku ean value penalty customer client
    week year comment comments note notes remark remarks description status pallets priorität
    prioritaet rang kunde kw woche bemerkung priorité semaine prioridad cliente semana prioridade
    priorità prioriteit priorytet prioritet приоритет 优先级 優先度""")
_NOT_TIMES = _QUANTITIES | _MONEY | _OTHER_FACTS
_NOT_TIMES_ALONE = vocabulary("""
    total totals totaltime sum summe gesamt gesamtzeit somme suma soma totale totaal grandtotal
    weight gewicht poids peso volume volumen size lotsize batchsize width length height thickness
    diameter breite länge temperature type category class line date day shift row unnamed cases
    boxes taille tamaño tamanho level""")
_NOT_TIMES_ENDING = ("menge", "nummer", "zahl", "prioritat", "gewicht", "preis", "grosse", "kosten", "qty")
_DOUBTFUL = vocabulary("""
    no nr num number code batch lot order size weight total sum setup changeover due deadline date
    release start end finish speed rate volume width length temp temperature rüstzeit percent slack
    lateness tardiness makespan completion operators workers crew staff efficiency yield oee
    makeready""")
START_WORDS = ("start", "initial", "first", "begin", "idle", "none", "anfang", "debut", "inicio", "inizio")
TOTAL_WORDS = vocabulary("total totals sum summe gesamt somme suma soma totale totaal grandtotal")
#: The status of an order that needs no more work.
SETTLED_WORDS = vocabulary("""
    cancelled canceled done completed shipped delivered storniert erledigt geliefert annulé annulée
    terminé livré cancelado cancelada entregado annullato geannuleerd""")
YES_WORDS = {"x", "yes", "y", "true", "ja", "j", "oui", "si", "sí", "sim", "wahr", "✓", "✔", "pinned"}
NO_WORDS = {"", "0", "-", "no", "n", "false", "nein", "non", "não", "falsch"}
_CLEANING = vocabulary("""
    cleaning clean cleanup cleandown cleanout cip wash washing washout washdown rinse flush purge
    sanitation transition transitions switch switching switchover change changes retooling sdst
    reinigung reinigungszeiten umrüsten umrüstung wechsel nettoyage limpieza limpeza pulizia""")
_PRODUCT_SHEETS = vocabulary("""
    routing routings route routes rates recipes produkte arbeitsplan arbeitspläne produits gammes
    productos produtos prodotti articles materials skus""")
ALL_WORDS = vocabulary("all any every alle tous toutes todas todos tutte allmachines")
_MACHINE_LIKE = re.compile(
    r"(?:m|mc|p|t|op|step|" + "|".join(sorted(vocabulary(_ROLES["machine"]))) + r")(?:no|nr)?\d+"
)
_BRACKETED = re.compile(r"(.*?)\s*[(\[（]([^()\[\]（）]*)[)\]）]", re.DOTALL)
_CLOCK_FORM = re.compile(
    r"(?<![a-z])(?:((?:hh?|hrs?|hours?|std):(?:mm?|mins?|minutes?))(?::(?:ss?|secs?))?"
    r"|(?:mm?|mins?|minutes?):(?:ss?|se[ckg]s?|seconds?))(?![a-z])",
    re.IGNORECASE,
)


def clock_in(heading: str) -> str | None:
    """Whether a heading says "h:mm" or "mm:ss", in any spelling, such as "min:sec"."""
    return ("h:mm" if match[1] else "mm:ss") if (match := _CLOCK_FORM.search(heading)) else None


def words_of(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFC", heading[:200]))
    return [fold(word) for word in re.split(r"[\W_]+", spaced) if word]


def split_unit(heading: str) -> tuple[str, str | None]:
    """A heading such as "Mixer (min)" or "time_min" as its name and its unit."""
    if len(heading) > 200:
        return heading, None
    if (match := _BRACKETED.fullmatch(heading)) and match[1]:
        word = match[2].strip(" .").lower().removeprefix("in ")
        if word in UNITS and (len(word) > 1 or match[2] in "smhd"):
            return match[1], UNITS[word]
        if _CLOCK_FORM.fullmatch(word):
            return match[1], "mm:ss" if clock_in(word) == "mm:ss" else None
    match = re.fullmatch(
        r"(.+?)(?: in)?[ _/]+(min|mins|minutes|sec|secs|seconds|hrs|hours)", heading, re.IGNORECASE
    )
    return (match[1], UNITS[match[2].lower()]) if match else (heading, None)


def unit_in_title(title: str) -> str | None:
    """The unit in "Times in hours" or "Setups (h)", but not in "The next 48 hours"."""
    name, unit = split_unit(title)
    return unit if re.match(r"\s*[(\[]| in ", title[len(name) :]) else None


@lru_cache(maxsize=4096)
def role(heading: str) -> str | None:
    name = split_unit(heading)[0]
    if name in ("#", "№", "N°", "n°"):
        return "id"
    if (match := _BRACKETED.fullmatch(name[:200])) and match[1]:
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


def is_not_time(heading: str) -> bool:
    """Whether the heading names a quantity, a priority, an id or the like."""
    words = words_of(heading)
    return (
        not _NOT_TIMES.isdisjoint(words)
        or fold(split_unit(heading)[0]) in _NOT_TIMES_ALONE
        or words[:1] == ["unnamed"]
        or any(word.endswith(_NOT_TIMES_ENDING) for word in words)
        or bool(re.search(r"[%€$£]\W*$|[(\[](?:mm|cm|t|g|l|ml|m2|m3|°c)[)\]]", heading.lower()))
    )


def is_quantity(heading: str) -> bool:
    """Whether the heading says how much is ordered. "Units per case" and "Quantity price" do not."""
    name = match[1] if (match := _BRACKETED.fullmatch(heading[:200])) and match[1] else heading
    words = words_of(name)
    if "/" in name or "per" in words or not (_MONEY | _OTHER_FACTS).isdisjoint(words):
        return False
    return (
        not _QUANTITIES.isdisjoint(words)
        or fold(name) in _QUANTITIES_ALONE
        or fold(name).endswith(("menge", "qty"))
    )


def is_money(title: str) -> bool:
    words = words_of(title)
    return not _MONEY.isdisjoint(words) or any(word.endswith("kosten") for word in words)


def names_cleaning(title: str) -> bool:
    """Whether a sheet's name is another word for changeovers. As a heading it might be a machine."""
    return not _CLEANING.isdisjoint(words_of(title))


def names_products(title: str) -> bool:
    """Whether a sheet's or file's name promises a table of products or a routing."""
    return "product" in hints(title) or not _PRODUCT_SHEETS.isdisjoint(words_of(title))


def is_doubtful(heading: str) -> bool:
    """Whether the heading could name a machine, as "Batch mixer" does, or not, as "Batch length" does."""
    words = words_of(heading)
    return not _DOUBTFUL.isdisjoint([*words, "".join(words)])
