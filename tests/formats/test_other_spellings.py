"""The kinds of file that are easily misread, in other words and layouts than those of tests/data/misread."""

import pytest

from blockshop import InputError, evaluate, read

JOBS = "Job,Family,Cut,Sew\nA,red,3,4\nB,blue,5,2\n"
MATRIX = ",red,blue\nred,0,10\nblue,30,0\n"
#: The makespan of A, B with a changeover of 10, and of 30.
AS_IT_STANDS, TURNED = 20, 40
TIMES = [["Job", "Product", "Cut", "Sew"], ["A", "Jam", 3, 4], ["B", "Honey", 5, 2]]
SETUPS = [["from/to", "red", "blue"], ["red", 0, 10], ["blue", 30, 0]]
FAMILIES = [["Product", "Family"], ["Honey", "blue"], ["Jam", "red"], ["Tea", "blue"]]


def as_typed(instance):
    return evaluate(instance, instance.jobs).makespan


@pytest.mark.parametrize(
    ("corner", "makespan"),
    [
        ("Après \\ Avant", TURNED),
        ("nachher / vorher", TURNED),
        ("Siguiente / Anterior", TURNED),
        ("Avant \\ Après", AS_IT_STANDS),
        ("de / a", AS_IT_STANDS),
        ("Mixer / from", AS_IT_STANDS),
        ("Family \\ To", AS_IT_STANDS),
    ],
)
def test_a_corner_names_the_rows_first(file, corner, makespan):
    assert as_typed(read(file(JOBS), setups=file(corner + MATRIX, "s.csv"))) == makespan


@pytest.mark.parametrize("corner", ["a / de", "Product \\ Previous"])
def test_a_corner_with_only_from_for_the_columns_is_a_question(file, refusal, corner):
    jobs, setups = file(JOBS), file(corner + MATRIX, "s.csv")
    assert "--setups-rows to" in refusal(jobs, setups=setups)
    assert as_typed(read(jobs, setups=setups, setups_rows="to")) == TURNED


@pytest.mark.parametrize(("mark", "first"), [("X", 0), ("X 7", 7)])
def test_a_cross_among_first_setups_forbids_nothing_and_says_so(file, mark, first):
    plan = read(file(JOBS), setups=file(f",red,blue\nstart,{mark},6\nred,0,10\nblue,30,0\n", "s.csv"))
    assert as_typed(plan) == AS_IT_STANDS + first and plan.forbidden == ()
    assert "'red' may go first" in plan.warnings[0]


@pytest.mark.parametrize("short", ["C/O", "S/U", "chg"])
def test_short_words_for_a_setup_beside_each_machine(file, short):
    plan = read(file(f"Job,Saw {short},Saw,Mill {short},Mill\nA,2,3,1,4\nB,1,5,2,2\n"))
    assert plan.machines == ("Saw", "Mill") and as_typed(plan) == 13


def test_make_ready_alone_is_not_taken_for_a_machine(file, refusal):
    assert "--ignore Make-ready" in refusal(file("Job,Make-ready,Print,Fold\nA,2,3,4\nB,1,5,2\n"))


@pytest.mark.parametrize(
    "text",
    [
        "WO,Station,Mins\nA,Saw,3\n,Mill,4\nB,Saw,5\n,Mill,2\n",
        "Zlecenie;Stanowisko;Czas\nA;Saw;3\nA;Mill;4\nB;Saw;5\nB;Mill;2\n",
        "İş;Makine;Süre\nA;Saw;3\nA;Mill;4\nB;Saw;5\nB;Mill;2\n",
    ],
)
def test_routings(file, text):
    plan = read(file(text))
    assert plan.jobs == ("A", "B") and plan.processing.tolist() == [[3, 4], [5, 2]]


def test_a_blank_job_in_a_routing_that_repeats_its_names_is_refused(file, refusal):
    assert "row 5" in refusal(file("Job,Machine,Time\nA,Saw,3\nA,Mill,4\nB,Saw,5\n,Mill,2\n"))


def test_numbered_steps_out_of_order_are_warned_of(file, refusal):
    assert "sorted as text" in refusal(file("Job,M1 Saw,M10 Pack,M2 Drill\nA,1,2,3\n"))
    assert "line order" in read(file("Job,Press 200 big,Press 50 small\nA,2,3\n")).warnings[0]
    assert "line order" in read(file("Job,Op30 Pack,Op10 Cut,Op20 Sew\nA,1,2,3\nB,4,5,7\n")).warnings[0]
    assert not read(file("Job,Press 3,Oven 1,Line 2\nA,1,2,3\nB,4,5,7\n")).warnings


@pytest.mark.parametrize(
    ("heading", "cell", "seconds"),
    [
        ("Cut (min:sec)", "03:20", 200),
        ("Cut [Min:Sek]", "03:20", 200),
        ("Cut mm:ss", "03:20", 200),
        ("Cut (h:min)", "03:20", 12_000),
        ("Cut", "1h30", 5400),
    ],
)
def test_spellings_of_a_clock(file, heading, cell, seconds):
    assert read(file(f"Job,{heading}\nA,{cell}\n")).processing.tolist() == [[seconds]]


def test_quantities_that_all_carry_their_unit(file):
    products = file("Product,Cook (min),Fill (pcs/h)\nJam,20,1200\nHoney,10,300\n", "p.csv")
    plan = read(file("Order,Product,Qty\n1,Jam,600 pcs\n2,Honey,300 pcs\n"), products=products)
    assert plan.processing.tolist() == [[20, 30], [10, 60]]


@pytest.mark.parametrize("heading", ["Tardiness cost", "Penalty per hour"])
def test_the_summary_points_to_other_headings_of_weights(file, heading):
    path = file(f"Job,Cut,{heading}\nA,1,3\nB,2,1\n")
    assert f"--weights '{heading}'" in " ".join(read(path).notes)
    assert read(path, weights=heading).weights == (3, 1)


@pytest.mark.parametrize("options", [{}, {"machines": "Cut,Sew"}])
def test_a_sheet_of_products_may_give_only_families(book, options):
    plan = read(book({"Jobs": TIMES, "Products": FAMILIES, "Setups": SETUPS}), **options)
    assert plan.families == ("red", "blue") and as_typed(plan) == AS_IT_STANDS and not plan.warnings


def test_a_sheet_of_families_that_lacks_a_product_does_not_stop_a_plan_without_changeovers(book):
    assert as_typed(read(book({"Jobs": TIMES, "Products": FAMILIES[:2]}))) == 10


def test_a_file_of_families_must_know_every_product(file):
    jobs, setups = file("Product,Cut,Sew\nJam,3,4\nHoney,5,2\n"), file(MATRIX, "s.csv")
    products = file("Product,Family\nJam,red\nHoney,blue\n", "p.csv")
    assert as_typed(read(jobs, products=products, setups=setups)) == AS_IT_STANDS
    with pytest.raises(InputError, match=r"row 3, .*unknown product 'Honey'"):
        read(jobs, products=file("Product,Family\nJam,red\n", "p.csv"), setups=setups)


@pytest.mark.parametrize(
    ("quantity", "amount", "heading", "number"),
    [
        ("Quantity (000s)", 6, "units/h", 12_000),
        ("Qty (thousands)", 6, "min/1000", 5),
        ("Qty (k)", 6, "min/k", 5),
        ("Qty (1000 pcs)", 6, "1000 pcs/h", 12),
        ("Quantity", 6000, "k units/h", 12),
        ("Quantity", 6000, "k/h", 12),
    ],
)
def test_quantities_and_rates_in_thousands(file, quantity, amount, heading, number):
    products = file(f"Product,Fill ({heading})\nJam,{number}\n", "p.csv")
    plan = read(file(f"Order,Product,{quantity}\n1,Jam,{amount}\n"), products=products, unit="minutes")
    assert plan.machines == ("Fill",) and plan.processing.tolist() == [[30]]


def test_a_machine_with_a_rate_per_shift_does_not_vanish(file, refusal):
    orders = file("Order,Product,Qty\n1,Jam,600\n")
    products = file("Product,Cook (min),Fill (pcs/shift)\nJam,20,1200\n", "p.csv")
    assert "give it per hour" in refusal(orders, products=products)
    assert read(orders, products=products, ignore=["Fill (pcs/shift)"]).machines == ("Cook",)


def test_orders_in_several_measures_are_warned_of(file):
    orders = file("Order,Product,Qty,UoM\n1,Jam,600,pcs\n2,Jam,30,cases\n")
    products = file("Product,Fill (pcs/h)\nJam,1200\n", "p.csv")
    assert "'pcs', 'cases'" in read(orders, products=products).warnings[0]
    assert not read(orders, products=products, ignore="UoM").warnings


def test_a_title_in_another_unit_is_warned_of_and_a_corner_converts(file):
    jobs, titled = file(JOBS), file(f"Changeovers in hours\nfrom/to{MATRIX}", "s.csv")
    assert "'Changeovers in hours' was not applied" in read(jobs, setups=titled, unit="minutes").warnings[0]
    assert not read(jobs, setups=titled, unit="hours").warnings
    assert not read(file(f"The next 48 hours\n{JOBS}", "t.csv"), unit="minutes").warnings
    assert as_typed(read(jobs, setups=file(f"from/to (h){MATRIX}", "s.csv"), unit="minutes")) == 610


def test_working_hours_under_another_name_are_read_or_warned_of(book):
    hours, when = [["Day", "Start", "End"], ["Mon", "7:00", "15:00"]], {"start": "2027-01-04", "unit": "min"}
    assert as_typed(read(book({"Jobs": TIMES, "Working time": hours}), **when)) == 7 * 60 + 10
    assert "name it Shifts" in read(book({"Jobs": TIMES, "Sheet3": hours}), **when).warnings[0]
