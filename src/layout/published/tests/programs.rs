//! Descriptions that are programs, each beside what it says.

use super::{assert_all, read_for};

pub const ALL: &[&[(&str, &str)]] = &[SAS, SPSS, STATA, FORTRAN];

const SAS: &[(&str, &str)] = &[
    (
        "* don't input 1;\ndata a; infile 'x' firstobs=3;\ninput id 1-3 name $ 4-8 @2 sub $char2.\n +5 pay 6.2 /* c */ (q1-q2) (1. +1) rate 20-22 .1;\nrun;",
        "id 1-3|name 4-8|sub 2-3|pay 9-14d2|q1 15-15|q2 17-17|rate 20-22d1 skip=2",
    ),
    (
        "INPUT A 1-3.2 B $4 C 5-6 1 'd e'n $ 7-8 @(9) F ?? 2. +(-1) G $ 1. @;",
        "A 1-3d2|B 4-4|C 5-6d1|d e 7-8|F 9-10|G 10-10",
    ),
    ("@0001 UF $2. /* state */\n@0003 N 3.", "UF 1-2|N 3-5"),
    ("Run this first.\nDATA A; INFILE B\nINPUT X 1-2\n;", "X 1-2"),
    (
        "proc format; invalue N3F '-99'=. other=(|3.|); invalue D10F '-9'=. other=[mmddyy10.];\nrun;\ndata a; input @1 a N3F. @4 b D10F. @14 c OWN. @16 d date.;",
        "a 1-3|b 4-13|c 14-15|d 16-22",
    ),
    ("data a; infile x lrecl=9 recfm=f; input @1 a OWN. @5 b OWN.;", "a 1-4|b 5-9 length=9"),
    ("input a 1-2 / b 1-2 #4 c 3;", "a 1-2|b 2:1-2|c 4:3-3 lines=4"),
    ("input a 1-2 @; input b 2.; input; input c 1;", "a 1-2|b 3-4|c 3:1-1 lines=3"),
    (
        "data a; infile x; input kind $ 1 @;\nif kind = 'H' then do; input kind $ 1 a 2-3; output; end;\nelse if kind in ('P', 'Q') then input b 2-4;\nelse input;",
        "H@1[kind 1-1|a 2-3] P@1[kind 1-1|b 2-4] Q@1[kind 1-1|b 2-4]",
    ),
    (
        "data a; infile x; input k 3 @; select (k); when (1) input a 1-2; when (2) do; input b 4; end; otherwise; end;",
        "1@3[k 3-3|a 1-2] 2@3[k 3-3|b 4-4]",
    ),
    ("data a; infile x; input k 1 @; if k ne 2 then delete; input a 2-3;", "2@1[k 1-1|a 2-3]"),
    ("filename b 'd:\\b2.dat'; data a; infile 'a.dat'; input a 1-2; data b; infile b; input b 3-4;", "b 3-4"),
    ("data a; infile x; input a 1-2; data b; input c d; cards;\ninput 2\n;", "a 1-2 warns"),
    (
        "data a; infile x; input a 1-2;\ndata b; infile y; input b 3-4;",
        "line 1: there are 2 descriptions (at lines 1, 2)",
    ),
    ("data a;\ninput a 1-2\n b c;", "line 3: b has no columns"),
    ("input a 1-2;\nif a then input b 3;", "line 2: an INPUT in a loop or on a condition"),
    ("input a 1-2 @;\nif a > 3; input b 3;", "line 2: an INPUT in a loop or on a condition"),
    ("input a 1 @; do i = 1 to 3;\ninput b 2. @; end;", "line 2: an INPUT in a loop"),
    ("data a; infile x; input a 1-2;\ninfile y; input b 3;", "line 2: a step that reads two files"),
    (
        "data a; %if &n %then %do; input a 1; %end;\n%else %do; input a 2; %end;",
        "line 2: an INPUT in a loop or on a condition",
    ),
    ("* from in/*.dat\n;input a 1-2;", "a 1-2"),
    ("input a 2. @@;", "line 1: a trailing @@"),
    ("input @1 a OWN.;", "line 1: a has no format with a width"),
    ("input @1 a pd4.;", "line 1: the informat PD of a is binary"),
    ("input @1 a s370fibu4.;", "line 1: the informat S370FIBU of a is binary"),
    ("input @1 a s370fzd4.;", "a 1-4"),
];

const SPSS: &[(&str, &str)] = &[
    (
        "DATA LIST FILE='a/b.dat' FIXED SKIP=1\n /1 id 1-3 name 4-8 (A) /* note\n q01 TO q02 9-12 (1) a b (1X 2F2.0).\nLIST.",
        "id 1-3|name 4-8|q01 9-10d1|q02 11-12d1|a 14-15|b 16-17 skip=1",
    ),
    (
        "* Sections:\n  DATA LIST:  assigns the names.\ndata list file in /id#1 1 - 4 @a$ 5(COMMA,1) Q.1 6 (F1.0)\n.",
        "id#1 1-4|@a$ 5-5d1|Q.1 6-6",
    ),
    (
        "DATA LIST /a 1-2\n\n weight 3-4\n* c 9\nTITLE 5\nVARIABLE LABELS a 'x' 1-2.",
        "a 1-2|weight 3-4|TITLE 5-5",
    ),
    ("DATA LIST /a 1-2\n\nCROSSTABS a BY b.", "a 1-2"),
    ("DATA LIST\nFILE=x\n/RECORDS=3\n/1 a 1-2\n/ b 1-2.", "a 1-2|b 2:1-2 lines=3"),
    ("DATA LIST FILE='x' a b c (F2.1, T7, A1 / 2(1X) N3).", "a 1-2d1|b 7-7|c 2:3-5 lines=2"),
    ("FILE HANDLE h /NAME='x' /MODE=IMAGE /LRECL=4.\nDATA LIST FILE=h /a 1-4.", "a 1-4 length=4"),
    (
        "GET DATA /TYPE=TXT\n/FILE='x'\n/FIXCASE=2\n/ARRANGEMENT=FIXED\n/FIRSTCASE=2\n/VARIABLES=\n/1 a 0-3 F4.1\nV2 4-5 2X\nb 6-6 AUTO\n/2 c 0-1 A.\nCACHE.",
        "a 1-4|b 7-7|c 2:1-2 lines=2 skip=1",
    ),
    (
        "file type mixed\n /file = \"x\"\n /record = 1-1 (a)\n.\nrecord type \"H\".\ndata list /\n a 2-3\n.\nrecord type \"P\".\ndata list / b 2.\nend file type.",
        "H@1[a 2-3] P@1[b 2-2]",
    ),
    ("FILE TYPE NESTED RECORD=k 4 CASE=id 1-3.\nRECORD TYPE 1.\nDATA LIST /a 5.", "1@4[id 1-3|k 4-4|a 5-5]"),
    ("DATA LIST LIST / a b.", "line 1: LIST data has no positions"),
    ("GET DATA /TYPE=TXT /DELIMITERS=',' /VARIABLES=a F2.", "line 1: without /ARRANGEMENT=FIXED"),
    ("DATA LIST /a b 1-3.", "line 1: columns 1-3 do not divide"),
    ("DATA LIST /a 1-3 (PIB).", "line 1: the format PIB is binary"),
    ("INPUT PROGRAM.\nDATA LIST /a 1.\nREREAD.\nDATA LIST /b 2.", "line 1: a program that decides"),
];

const STATA: &[(&str, &str)] = &[
    (
        "infile dictionary using \"${d}/*.raw\" {\n* don't\n _column(2) str3 id %3s \"a b\"\n _skip(1) float pay:money %5.2f // c\n}",
        "id 2-4|pay 6-10d2",
    ),
    (
        "dictionary {\n_col(1) numeric a %2f `\"it's \"x\" {1}\"' b %1f \"5\" tall, 10%\"\nlong %3.0g \"open\n_column(9 ) str2 d %2s \"e\" }",
        "a 1-2|b 3-3|long 4-6|d 9-10",
    ),
    (
        "dictionary using x\n{\n_lines(3) _first(2)\na %2f _newline b %1f _line(1) _column(5) c %1f\n}",
        "a 1-2|b 2:1-1|c 5-5 lines=3 skip=1",
    ),
    ("dictionary {\n_column(1) int a\n_column(4) str2 b\n}", "a 1-3|b 4-5"),
    ("infix dictionary {\n 2 firstlineoffile\n str id 1-3\n q1-q2 1: 5-6\n}", "id 1-3|q1 5-6|q2 7-8 skip=1"),
    ("infix dictionary using http://a/b {\n2 lines\n1: a 1\n2: b 1-2\n}", "a 1-1|b 2:1-2 lines=2"),
    (
        "* infix z 9\nclear\nquietly infix ///\n int a 1-4 /// first\n str b 5 /*\n*/ double w 6-9 ///\n using `\"x.dat\"'\nreplace w = w / 100\nkeep if a == 1",
        "a 1-4|b 5-5|w 6-9d2",
    ),
    (
        "#d ;\n* a note ;\ninfix\n a 1 - 2\n\n* b 3\n str c 4 - 5\nusing x.dat, clear;\n#delimit cr",
        "a 1-2|c 4-5",
    ),
    (
        "infix str k 1 a 2-3 using x\ndrop if k != `\"H\"'\ninfix str k 1 b 2 using x if k == \"P\"",
        "H@1[k 1-1|a 2-3] P@1[k 1-1|b 2-2]",
    ),
    ("infix a 1 using a.dat\ninfix b 2 using \"$dir/b2.dat\"", "b 2-2"),
    ("clear\ninfile using x.dct", "line 2: this command has no positions"),
    ("dictionary {\n int a\n}", "line 2: a has no format"),
];

const FORTRAN: &[(&str, &str)] = &[
    ("(I5 2X E4.1 E 3.0)", " 1-5| 8-11d1| 12-14"),
    ("(2(I4),I7.3,1X,2F3.1,T2,A1,TR2,E6.2E2)", " 1-4| 5-8| 9-15| 17-19d1| 20-22d1| 2-2| 5-10d2"),
    ("  10 FORMAT(BZ,1P2E9.2,F4.1,-2P,F3.0, &\n 0PF2.0)", " 1-9d2| 10-18d2| 19-22d2| 23-25d-2| 26-27"),
    ("'(XI2,2H, ,SP,\"a\"\"b\",A1:/I1)'", " 2-3| 9-9| 2:1-1 lines=2"),
];

#[test]
fn sas_programs() {
    assert_all(SAS);
}

#[test]
fn spss_syntax() {
    assert_all(SPSS);
}

#[test]
fn stata_dictionaries_and_do_files() {
    assert_all(STATA);
}

#[test]
fn fortran_formats() {
    assert_all(FORTRAN);
    for format in ["(A)", "(I4", "(I52X)", "(9999(9999(I1)))", "('x')", "(*(I2))"] {
        assert!(super::fortran(format).is_err(), "{format}");
    }
}

#[test]
fn of_several_steps_the_one_that_fits_the_data_is_used() {
    let program = "data a; infile x; input a 1-2; data b; infile y; input b 1-2 c 3-4;";
    assert_eq!(read_for(program, "z", "1234\n"), "b 1-2|c 3-4");
    assert_eq!(read_for(program, "z", "12\n"), "a 1-2");
}
