import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_array_equal

from rwf_core import InputError
from rwf_core.files.limits import Allowance
from rwf_core.files.text import read_text
from rwf_core.files.writing import csv_bytes
from rwf_core.recovery.loading import load_measurements
from tests.core.writers import matrix_problem, named, npy, table

REAL = [[1.5, -2], [1234.25, 0.004], [7, 8]]
COMPLEX = [[1 + 2j, -3.5j], [4, 0.01 - 1e3j]]


def numbers(text, encoding="utf-8"):
    return read_text(text.encode(encoding), Allowance()).arrays[0].read()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "1.5,-2\n1234.25,4e-3\n7,8",
        "Länge in µm\r\n\r\nleft;right;\r\n1,5;-2;\r\n1.234,25;4,0E-03;\r\n;;\r\n7;8;\r\n",
        'sep=,\n"1,5","-2"\n"1234,25","0,004"\n"7","8"\n',
        '1.5,-2\r"1,234.25",0.004\r7,8\rExported on Monday\r',
        "% MATLAB\n   1.5000000e+00  -2.0000000e+00\n   1.2342500e+03   4.0000000e-03\n   7   8\n",
        "1,5\t-2\n1\xa0234,25\t0,004\n7\t8\n",
        "3\n1.5D0 -2\n1234.25 4D-3\n7 8\n",
        ",0,1\n0,1.5,-2\n1,1234.25,0.004\n2,7,8\n",
        '"V1" "V2"\n"1" 1.5 -2\n"2" 1234.25 0.004\n"3" 7 8\n',
        "label,p,q\nfirst,1.5,-2\nsecond,1234.25,0.004\nlabel,p,q\nthird,7,8\n",
        "[[1.5, -2],\n [1234.25, 0.004],\n [7, 8]]",
        "```csv\np,q\n-,-\n1.5,-2\n1234.25,0.004\n7,8\n```\n",
    ],
)
def test_real_tables(text, encoding):
    assert_array_equal(numbers(text, encoding), REAL)


@pytest.mark.parametrize(
    "text",
    [
        "1+2i,-3.5i\n4,0.01-1000i\n",
        " (1.0e+00+2.0e+00j)  (0.0e+00+-3.5e+00j)\n (4.0e+00+0.0e+00j)  (1.0e-02-1.0e+03j)\n",
        "   1.0000 + 2.0000i   0.0000 - 3.5000i\n   4.0000 + 0.0000i   0.0100 - 1e3i\n",
        "1+2i;−3,5i\n4;0,01−1000i\n",
        "1.0 + 2.0im\t0.0 - 3.5im\n4.0 + 0.0im\t0.01 - 1000.0im\n",
        "1.+2.*I,-3.5*I\n4.,0.01-1000.*I\n",
        "(1,2) (0,-3.5)\n(4,0) (0.01,-1000)\n",
        "# name: A\n# type: complex matrix\n# rows: 2\n# columns: 2\n (1,2) (0,-3.5)\n (4,0) (0.01,-1000)\n",
    ],
)
def test_complex_tables(text):
    assert_array_equal(numbers(text), COMPLEX)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("y\n1,5\n2\n30,25\n", [1.5, 2, 30.25]),
        ("1,5\n7,25\n3,125\n", [1.5, 7.25, 3.125]),
        ("1,50\n2,25\n3,125\n", [50, 25, 125]),
        ("pixel,value\n0,1.5\n1,\n2,NaN\n3,#N/A\n4,2\n", [1.5, np.nan, np.nan, np.nan, 2]),
        ('y\n1.5\n""\nNA\n2\n', [1.5, np.nan, np.nan, 2]),
        ('y\n""\n1.5\n2\n', [np.nan, 1.5, 2]),
        ("index;y\n1;126,670\n2;1 170,352\n3;237,790\n", [126.67, 1170.352, 237.79]),
        ("wavelength,532\n1.5,2,3,4\n", [1.5, 2, 3, 4]),
    ],
)
def test_vectors(text, expected):
    assert_array_equal(numbers(text).ravel(), expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1.5,2\n3,4\n5\n6,7\n", "Line 3 has 1 cells"),
        ("1.5,2,3\n3,4,5,6\n5,6,7\n", "Line 2 has 4 cells"),
        ("1.5,2\n3,4\n5,o.6\n7,8\n", "Line 3, column 2: 'o.6'"),
        ("1.5,2,3x\n3,4,5\n5,6,7\n", "Line 1, column 3"),
        ("y\n987\n1,234\n12,500\n", "Line 3: .* decimals or thousands"),
        ("index,y\n1,#DIV/0!\n2,4.5\n3,6\n4,7\n", "Line 2, column 2: '#DIV/0!'"),
        ("index,y\n1,about 3\n2,4.5\n3,6\n4,7\n", "Line 2, column 2: 'about 3'"),
        ("#DIV/0!\n4.5\n6\n", "Line 1, column 1"),
        ("1,5;2\n3;4.5\n", "Line 2, column 2"),
    ],
)
def test_faults_are_named_with_their_line(text, cause):
    with pytest.raises(InputError, match=cause):
        numbers(text)


def test_one_table_may_hold_the_matrix_and_a_column_of_magnitudes():
    A, y, _ = matrix_problem(n=3)
    data = load_measurements(("p,y,q,r\n" + table(np.insert(A, 1, y, axis=1))).encode())
    assert_array_equal(data.A, A)
    assert_array_equal(data.y, y)


def test_the_headers_that_pandas_gives_to_unnamed_columns_are_no_data():
    A, y, _ = matrix_problem(n=3)
    data = load_measurements(("0,1,2\n" + table(A)).encode(), ("0\n" + table(y)).encode())
    assert_array_equal(data.A, A)
    assert_array_equal(data.y, y)


def test_a_table_that_does_not_fit_the_matrix_is_not_paired_with_its_own_column():
    A, y, _ = matrix_problem()
    with pytest.raises(InputError, match="fit"):
        load_measurements(npy(A), table(np.column_stack([np.linspace(2, 3, y.size), y])[1:]).encode())


def test_row_numbers_are_no_measurements():
    A, y, _ = matrix_problem()
    with pytest.raises(InputError, match="only counts from 1 to 48"):
        load_measurements(npy(A), ("index,y\n" + "".join(f"{row},\n" for row in range(1, y.size + 1))).encode())


def test_an_empty_cell_in_a_lone_column_is_a_missing_measurement():
    A, y, _ = matrix_problem()
    y[5] = np.nan
    assert_array_equal(load_measurements(npy(A), table(y).replace("nan", "").encode()).y, y)


@pytest.mark.parametrize(
    ("name", "header"),
    [("b.csv", "Intensity (a.u.)\n"), ("b.csv", "Intensity\nmW\n"), ("b.txt", "# counts\n"), ("intensities.csv", "")],
)
def test_a_header_or_a_files_name_can_say_intensities(name, header):
    A, y, _ = matrix_problem()
    assert_array_equal(load_measurements(npy(A), named(name, header + table(y**2))).y, np.sqrt(y**2))


@given(arrays(complex, (3, 4), elements=st.complex_numbers(allow_nan=False, allow_infinity=False)), st.booleans())
def test_what_we_write_reads_back_exactly(values, real):
    values = values.real if real else values
    assert_array_equal(numbers(csv_bytes(values).decode()), values)


def test_numbered_columns_out_of_order_are_pointed_out():
    rows = "1,2,3\n4,1,2\n2,5,7\n3,3,1\n"
    for header, is_said in (("a1,a2,y\n", False), ("a2,a1,y\n", True)):
        assert any("out of order" in note for note in load_measurements((header + rows).encode()).notes) == is_said


def test_a_fault_in_the_first_cell_of_two_columns_does_not_pass_for_a_header():
    with pytest.raises(InputError, match="Line 2, column 1"):
        load_measurements(b"x,y\nabout 1.5,2.5\n3.5,1.25\n2.5,7.5\n4.5,0.5\n")
