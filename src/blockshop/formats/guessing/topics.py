"""Headings of what is no machine: facts, dates, factors, links, and what is not modelled."""

import re
from collections.abc import Iterable

from blockshop.formats.guessing.headings import TOTAL_WORDS, hints, role
from blockshop.formats.guessing.measures import measure
from blockshop.formats.tables.units import BRACKETED, split_unit
from blockshop.formats.tables.words import vocabulary, words_of
from blockshop.formats.text import fold

_QUANTITIES = vocabulary("""
    qty qte quantity quantities amount count pieces pcs units demand kg lbs tons tonnes litres liters menge
    anzahl stück stk stueck quantité pièces cantidad cant unidades piezas quantidade qtd qtde peças quantità
    qta pezzi aantal hoeveelheid ilość antal množství adet miktar количество 数量""")
_QUANTITIES_ALONE = vocabulary(
    "volume volumen size lotsize batchsize ordersize losgröße stückzahl cases boxes ordered"
)
_MONEY = vocabulary("""price prices cost costs revenue profit margin eur usd preis kosten prix coût
    coûts precio coste costo preço custo prezzo prijs discount vat""")
_FACTS = vocabulary("""
    priority prio rank urgency importance id ids index idx sku ean value penalty customer client week year
    comment comments note notes remark remarks description status pallets priorität prioritaet rang kunde kw
    woche bemerkung priorité semaine prioridad cliente semana prioridade priorità prioriteit priorytet
    prioritet приоритет 优先级 優先度""")
_FACTS_ALONE = TOTAL_WORDS | vocabulary("""
    totaltime gesamtzeit weight gewicht poids peso volume volumen size lotsize batchsize width length height
    thickness diameter breite länge temperature type category class line date day shift row unnamed cases
    boxes taille tamaño tamanho level""")
_FACT_ENDINGS = ("menge", "nummer", "zahl", "prioritat", "gewicht", "preis", "grosse", "kosten", "qty")
_SETTLED = vocabulary("""cancelled canceled done completed complete finished closed shipped delivered
    storniert erledigt geliefert annulé annulée terminé livré cancelado cancelada entregado annullato
    geannuleerd""")
#: Words by what they suggest. A heading `has` them alone or in pairs, as "Need by" has "needby".
_SIGNS = {
    "doubtful": """no nr num number code batch lot order size weight total sum setup changeover due deadline
        date release start end finish speed rate volume width length temp temperature rüstzeit percent slack
        lateness tardiness makespan completion operators workers crew staff efficiency yield oee makeready
        lead leadtime lieferzeit durchlaufzeit scrap""",
    "due": """due deadline need needed required require requirement req reqd ship shipping shipment promise
        promised requested request wanted target commit committed deliver delivery dispatch despatch finishby
        completeby completion latest latestfinish etd crd rdd wunschtermin bedarfstermin versand versandtermin
        versanddatum kundentermin endtermin expédition livraison souhaitée entrega envío""",
    "not due": "material actual start from earliest supplier vendor inbound",
    "past": """orderdate dateordered ordered created creation entered entry modified updated changed
        printed invoice invoiced booked posting document export exported erfasst angelegt belegdatum
        bestelldatum auftragsdatum expiry bestbefore""",
    "efficiency": """oee efficiency eff utilisation utilization performance uptime wirkungsgrad nutzungsgrad
        effizienz trs efficacité eficiencia eficiência efficienza""",
    "batch_size": """batchsize batchqty batchquantity batchweight batchvolume lotsize loadsize maxbatch
        maxload perbatch perload capacity losgröße chargengröße ansatzgröße""",
    "base_quantity": """baseqty basequantity basisqty basismenge perqty perquantity referencequantity
        refqty bezugsmenge""",
    "measure": "uom um unit units measure me einheit mengeneinheit unité unidad unidade",
    "clock": "uhrzeit heure hora",
    "share": "availability yield verfügbarkeit",
    "uom": "uom um measure me mengeneinheit",
    "line": "line lines linie ligne línea linha lijn",
    "assigned": "assigned equipment asset cell unit",
    "no machine": "number customer order buyer planner supplier owner quarter carrier setting rating",
    "equipment": "tunnel oven kiln tank press machine station belt tower furnace cell",
    "sanitation": """cleaning clean cleanup cleandown cleanout cip sanitation sanitising sanitizing washdown
        washup reinigung reinigungszeit nettoyage limpieza limpeza pulizia""",
    "when": "after before between run batch order orders job end of up down out",
    "period": "shift week month schicht woche monat équipe semaine mois turno semana mes",
    "count": "count parallel number quantity qty units anzahl hours shifts",
    "number": "id no nr num number code key",
    "weight": """priority prio weight weights importance urgency priorität gewicht priorité poids
        prioridad peso prioridade priorità prioriteit tardiness lateness delay""",
    "labour": "labor labour operator man manhours worker crew personnel personal mannzeit personenzeit",
    "variant": """max maximum min rated nominal design target actual std standard planned theoretical
        average avg best budget ideal demonstrated nameplate effective net gross alt alternative labor
        labour""",
    "rest": """cooling cool cooldown curing cure resting rest ageing aging maturing maturation settling
        proofing proving quarantine soak soaking drying dry chilling dwell incubation abkühlen
        abkühlzeit kühlen reifen reifezeit aushärten trocknung refroidissement repos séchage
        enfriamiento reposo secado""",
    "cleaning": """cleaning clean cleanup cleandown cleanout cip wash washing washout washdown rinse
        flush purge sanitation transition transitions switch switching switchover change changes
        retooling sdst reinigung reinigungszeiten umrüsten umrüstung wechsel nettoyage limpieza limpeza
        pulizia""",
    "products": """routing routings route routes rates recipes produkte arbeitsplan arbeitspläne
        produits gammes productos produtos prodotti articles materials skus""",
    "machine": """saw cut drill mill lathe turn weld paint pack press oven kiln mix fill cap label print
        fold sew bend grind polish coat wash dry bake cook assembly assemble test inspect inspection qc
        cnc furnace""",
    "longest": "max maximum maximal maximale longest limit allowed",
    "wait": "wait waiting hold holding queue delay lag standing wartezeit liegezeit attente espera attesa",
    "transport": """transport transportation transfer travel transit conveyor transportzeit transporte
        trasporto""",
}
_KNOWN = {sign: vocabulary(words) for sign, words in _SIGNS.items()}

PREDECESSORS, LIMITS, TRANSPORT, FLAGS = "predecessors", "a limit", "a transport time", "flags on jobs"
#: For each topic, the words that mark it anywhere in a heading, and those that may also name a machine.
_TOPICS = {
    PREDECESSORS: (
        vocabulary("""predecessor predecessors pred preds precedence precedences precedes successor
            successors depends dependency dependencies prerequisite prerequisites follows vorgänger
            nachfolger prédécesseur predecesor predecesora antecessor"""),
        vocabulary("after before previous prev next requires parent must come job order"),
    ),
    LIMITS: (
        vocabulary("""max maximum maximal minimum limit limits lag lags wait waiting nowait shelf expiry
            tolerance wartezeit liegezeit attente espera attesa"""),
        vocabulary("min delay queue hold capacity kapazität gap window"),
    ),
    TRANSPORT: (
        vocabulary("transport transportation travel transit transportzeit transporte trasporto distance"),
        vocabulary("transfer move moving handling"),
    ),
    FLAGS: (
        vocabulary("flag flags is has needs"),
        vocabulary("rush urgent optional active enabled skip include"),
    ),
}
_GLUE = vocabulary("to from at on in of for the between")


def has(heading: str, sign: str) -> bool:
    words = words_of(heading)
    return not _KNOWN[sign].isdisjoint([*words, *map(str.__add__, words, words[1:])])


def _unbracketed(heading: str) -> str:
    return match[1] if (match := BRACKETED.fullmatch(heading[:200])) and match[1] else heading


def is_fact(heading: str, surely: bool = False) -> bool:
    """Whether it names a quantity, a priority, an id or the like. "Price labeller" does, but not `surely`."""
    words = words_of(_unbracketed(heading) if surely else heading)
    words = (
        tuple(word for word in words if word not in ("no", "nr", "number", "code"))[-1:] if surely else words
    )
    return (
        any(
            word in _QUANTITIES or word in _MONEY or word in _FACTS or word.endswith(_FACT_ENDINGS)
            for word in words
        )
        or fold(split_unit(heading)[0]) in _FACTS_ALONE
        or heading.lower().startswith("unnamed")
        or bool(re.search(r"[%€$£]\W*$|[(\[](?:mm|cm|t|g|kg|l|ml|m2|m3|°c)[)\]]", heading.lower()))
    )


def is_quantity(heading: str) -> bool:
    """Whether the heading says how much is ordered. "Units per case" and "Quantity price" do not."""
    words = words_of(name := _unbracketed(heading))
    if "/" in name or "per" in words or not (_MONEY | _FACTS).isdisjoint(words):
        return False
    return (
        bool(_QUANTITIES & {*words})
        or fold(name) in _QUANTITIES_ALONE
        or fold(name).endswith(("menge", "qty"))
    )


def may_be_due(heading: str) -> bool:
    return has(heading, "due") and not has(heading, "not due") and not has(heading, "past")


def is_settled(status: str) -> bool:
    """Whether an order needs no more work."""
    return fold(status) in _SETTLED


def is_money(title: str) -> bool:
    return any(word in _MONEY or word.endswith("kosten") for word in words_of(title))


def names_products(title: str) -> bool:
    """Whether a sheet's or file's name promises a table of products or a routing."""
    return "product" in hints(title) or has(title, "products")


def sounds_like_a_machine(name: str) -> bool:
    is_agent = re.search(r"(?i)\w{3}(?:er|ing)\W*\d*$", name) and not has(words_of(name)[-1], "no machine")
    return bool(is_agent) or has(name, "machine") or has(name, "equipment")


def link_in(heading: str) -> str | None:
    """The kind of link that a heading such as "Longest wait" speaks of."""
    words = set(words_of(heading))
    if words & {"held", "together", "coupled"}:
        return "held_until" if "held" in words else "together"
    if fold(heading) == "nowait":
        return "longest_wait"
    if has(heading, "wait"):
        return "longest_wait" if has(heading, "longest") else "transport" if words & {"minimum"} else None
    return "transport" if has(heading, "transport") or has(heading, "rest") else None


def topic(heading: str, machines: Iterable[str] = ()) -> str | None:
    """What the heading names in place of a machine. "Transfer press" names nothing, but "Transfer" does."""
    words = words_of(measure(heading).name)
    inside = [name for name in map(words_of, machines) if name and {*name} < {*words}]
    has_arrow = ">" in heading or "→" in heading
    if len(inside) == 2 and words in ((*inside[0], "to", *inside[1]), (*inside[0], *inside[1]) * has_arrow):
        return TRANSPORT
    own = (
        {word for word in words if not word.isdecimal()} - {word for name in inside for word in name} - _GLUE
    )
    for found, (anywhere, alone) in _TOPICS.items():
        if not anywhere.isdisjoint(words) or (own <= alone and own - {"job", "order", "min"}):
            return found
    return None


def names_a_line(heading: str) -> bool:
    """Whether the column may say where an order runs. "Line item" and "Order line" count its parts."""
    is_other = {*words_of(heading)} & {"item", "order", "product", "so", "po", "operator", "type", "group"}
    return role(heading) == "machine" or (
        not is_other and (has(heading, "line") or "machine" in hints(heading))
    )
