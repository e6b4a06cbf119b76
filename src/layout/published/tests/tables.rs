//! Descriptions that are tables, each beside what it says.

use super::{assert_all, read_for};

pub const ALL: &[&[(&str, &str)]] = &[SCHEMAS, CDS, DDI, ALIGNED, PASTED];

const TREES: &str = "id 1-4|tree 5-8|age 9-10";

const SCHEMAS: &[(&str, &str)] = &[
    ("start,column,length\n1,id,3\n4,\"name, full\",5\n", "id 1-3|name, full 4-8"),
    ("column,start,length\na,2,3\nb,0,4\n", "a 3-5|b 1-4"),
    ("name\tstart\tend\na\t1\t3\nb\t4\t4\n", "a 1-3|b 4-4"),
    ("name,start,end\na,0,3\nb,3,5\n", "a 1-3|b 4-5"),
    ("name,start,end\na,0,2\nb,3,4\n", "a 1-3|b 4-5"),
    ("name,start,end\nb,4,5\na,1,3\n", "b 4-5|a 1-3"),
    ("field,width\na,2\nb,3\n", "a 1-2|b 3-5"),
    ("position,name,length\n1,id,4\n2,tree,4\n3,age,2\n", TREES),
    ("position,name,length\n1,a,1\n2,b,1\n3,c,2\n", "a 1-1|b 2-2|c 3-4"),
    (
        "No;Description;VarName;StartPos;Field Length;Dec\n1;Tag;id;1;4;\n;Part two;;;;\n2;Age;age;9.0;2;1\n",
        "id 1-4|age 9-10d1",
    ),
    ("Trees,,\n\nColumn Name,Columns,Type\nid,1-4,N\ntree,5 - 8,C\nflag,9,C\n", "id 1-4|tree 5-8|flag 9-9"),
    ("what,where,length\nid,1,4\ntree,5,4\nage,9,2\n", TREES),
    ("name,last,size\nid,4,4\nage,10,2\n", "id 1-4|age 9-10"),
    ("navn,fra,til\nid,1,4\ntree,5,8\nage,9,10\n", TREES),
    ("name,where,length\nid,1,4\nage,9,2\n", "id 1-4|age 5-6 warns"),
    ("name,start,end,length\nid,1,4,4\nage,5,9,2\n", "id 1-4|age 5-6 warns"),
    ("name,start,length\na,1,4\nb,5,2\nc,7,2\nd,1,2\ne,3,2\n", "a 1-4|b 5-6|c 7-8|d 1-2|e 3-4 warns"),
    ("column,start,length\na,0,1\nb,1,x\n", "line 3: \"x\" is not a whole number"),
    ("name,start\na,1\nb,5\n", "line 1: a schema needs a length"),
];

const README: &str = "\
Byte-per-byte Description of file: a.dat (3 lines)
Byte-by-byte Description of file: sp/*
----------------------------------------
   Bytes Format Units   Label     Explanations
----------------------------------------
   1-  3  I3    ---     Seq       Running number
----------------------------------------

Byte-by-byte Description of file: b*.dat,
    c
----------------------------------------
   Bytes Format Units   Label     Explanations
----------------------------------------
       2  A1    ---   f_Mag       Flag, explained over
                                   2 lines
       3  1X    ---     ---       Blank
   4- 11  2F4.1 mag     Mag       Magnitudes
----------------------------------------
";

const CDS: &[(&str, &str)] = &[
    (README, "f_Mag 2-2|Mag_1 4-7|Mag_2 8-11"),
    (
        "Byte by byte description of b2.dat\n Bytes Format Label Explanations\n1 I4 id Tag\n5 A4 tree Kind\n  of tree\n9 I2 age Age\n",
        TREES,
    ),
    (
        "Byte-by-byte Description of file: b2.dat\n-----\n 1-4 I4 --- id\n 5- I4 --- x\n",
        "line 4: expected bytes",
    ),
    (
        "b2.dat  80  3  Notes\nByte-by-byte Description of file: a.dat\n-----\n 1-4 I4 --- id\n",
        "line 2: it describes a.dat, but not b2.dat",
    ),
];

const DDI: &[(&str, &str)] = &[
    (
        "<?xml version='1.0'?><d:codeBook><fileDscr ID='F1'><fileName>a.dat</fileName></fileDscr><fileDscr ID='F2'><fileName>b2.dat</fileName></fileDscr>\
         <var name='x' files='F1'><location StartPos='1' width='9'/></var><var name='a&amp;b' files='F2' dcml='2'><location StartPos='2' width='3'/></var>\
         <var ID='c' files='F1 F2'><location StartPos='1' EndPos='2' RecSegNo='2'/></var></d:codeBook>",
        "a&b 2-4d2|c 2:1-2 lines=2",
    ),
    (
        "<codeBook><fileDscr><recGrp rectype='H' recidvar='K'/><recGrp rectype='P'/></fileDscr><var name='K' rectype='H P'><location StartPos='1'/></var>\
         <var name='a' rectype='H'><location StartPos='2'/></var><var name='b' rectype='P'><location StartPos='2' EndPos='3'/></var></codeBook>",
        "H@1[K 1-1|a 2-2] P@1[K 1-1|b 2-3]",
    ),
    (
        "<codeBook><var name='a'><location width='2'/></var><var name='b'><location width='1'/></var></codeBook>",
        "a 1-2|b 3-3 warns",
    ),
    (
        "<!DOCTYPE codeBook [<!ENTITY e SYSTEM 'other.txt'>]><codeBook><var name='&e;'><location StartPos='1'/></var></codeBook>",
        "&e; 1-1",
    ),
    (
        "<codeBook>\n<var name='a'><location StartPos='1' EndPos='3' width='2'/></var></codeBook>",
        "line 2: the StartPos, EndPos and width of a",
    ),
    ("<codeBook>\n<var name='a'></codeBook>", "line 2: the XML is faulty"),
    ("<?xml version='1.0'?><html/>", "line 1: this XML has no `var`"),
];

const ALIGNED: &[(&str, &str)] = &[
    (
        "Input was revised in 1998-99.\n\nVariable   Columns   Type\n-----\nid            1-4    Character\ntree          5-8    Character\nage           9-10   Integer\n\n11 stations have ages of 90-99.",
        TREES,
    ),
    (
        "# COLUMNS    DATA TYPE      FIELD     DEFINITION\n#  1 -  4    Integer        id        Tag\n#  5 -  7    Tree name      tree      Kind, in 3\n#                                     letters\n#  8         Character      flag      1 if dead\n# 12 - 13    Real(2.0)      age       Age",
        "id 1-4|tree 5-7|flag 8-8|age 12-13",
    ),
    (
        "No  Name       From   To  Len\n 1  id            1    4    4\n 2  line 1        5    8    4\n 3  age           9   10    2",
        "id 1-4|line 1 5-8|age 9-10",
    ),
    ("id      4   1  Tag\ntree    4   5  Kind\nage     2   9  Age", TREES),
    ("  1  I4   id\n  5  A4   tree\n  9  I2   age", TREES),
    (
        "| Type | Field | Start | Length |\n|---|---|---|---|\n| int | `id` | 0 | 4 |\n| text | `tree` | 4 | 4 |\n| int | `age` | 8 | 2 |",
        TREES,
    ),
    (
        "Trees\n\nField   Length   Type\n-----\nid      4        N\ntree    4        A\nage     2        N\n\nThat is all.",
        TREES,
    ),
    (
        "COLUMNS   FORMAT   DESCRIPTION\n1-2       I2       Year. Last 2 digits\n3         X        [blank]\n4-5       I2       No. Of rings",
        "Year 1-2|blank 3-3|No. Of rings 4-5",
    ),
    (
        "# column   what   format   description\n#  1: 4    id     i4       The tag\n#  5: 8    tree   a4       Its kind\n#  9:10    age    i2       In years",
        TREES,
    ),
    ("id    0:4\ntree  4:8\nage   8:10", TREES),
    ("Field   Start  Length\nid        1      4\nage      30     40", "id 1-4|age 30-69"),
    ("date     1-8\nyear     1-4\nmonth    5-6\nsum      9-12", "date 1-8|year 1-4|month 5-6|sum 9-12"),
    (
        "Position  Item\n 1-2      State\n            3  Alaska\n            4  Ohio\n 3        Sex\n            1  Male\n            2  Female\n 4-5      Month\n            01-12  Month\n            99     Unknown\n 6-9      Year",
        "State 1-2|Sex 3-3|Month 4-5|Year 6-9",
    ),
    (
        "ID      1-2\nV1      3-4\nF1      5-5\n .       .\nV4    12-13\nF4    14-14",
        "ID 1-2|V1 3-4|F1 5-5|V2 6-7|F2 8-8|V3 9-10|F3 11-11|V4 12-13|F4 14-14",
    ),
    ("a.dat\n\nx   1-2\ny   3-4\n\nFormat of \"b2.dat\"\n\nid    1-4\ntree  5-8\nage   9-10", TREES),
    ("1. Read this\n2. Then this\n3. Then 1990-1994\n4. and 1995-1999", "line 1: this is none of"),
];

const PASTED: &[(&str, &str)] = &[
    (
        "Field Name Start End Type\nRecord id 1 4 Numeric\nKind of tree 5 8 Alpha\nPage 2 of 9\nAge 9 10 Numeric",
        "Record id 1-4|Kind of tree 5-8|Age 9-10",
    ),
    (
        "1 id 1–4 N The tag\n2 tree 5–8 AN Kind, which\nmay be blank\n3 flag 9 AN Dead\n4 age 11–12 N Age",
        "id 1-4|tree 5-8|flag 9-9|age 11-12",
    ),
    ("1-4 TREE_ID The tag\n5 DEAD If dead\n1 Yes\n9 Unknown\n6-7 AGE Years", "TREE_ID 1-4|DEAD 5-5|AGE 6-7"),
    ("Columns 1-4: id\nColumns 5-8: tree\nColumns 9-10: age", TREES),
    ("id (cols 1 to 4)\ntree (cols 5 to 8)\nage (cols 9 to 10)", TREES),
    ("1:4 id\n5:8 tree\n9:10 age", TREES),
    ("id\t1\t4\ntree\t5\t4\nage\t9\t2", TREES),
];

#[test]
fn schemas() {
    assert_all(SCHEMAS);
}

#[test]
fn cds_readmes() {
    assert_all(CDS);
    for name in ["a.dat", "a.dat.01", "A.txt"] {
        assert_eq!(read_for(README, name, ""), "Seq 1-3", "{name}");
    }
    assert!(read_for(README, "c.dat", "").starts_with("f_Mag"));
    assert!(read_for(README, "z.dat", "Ash 1").contains("but not z.dat"));
}

#[test]
fn a_lone_cds_block_serves_a_renamed_file_silently_only_if_it_fits() {
    let readme = "Byte-by-byte Description of file: a.dat\n-----\n 1-4 I4 --- id\n";
    assert_eq!(read_for(readme, "copy.txt", "1234"), "id 1-4");
    assert_eq!(read_for(readme, "copy.txt", "Ash 12"), "id 1-4 warns");
}

#[test]
fn ddi_codebooks() {
    assert_all(DDI);
}

#[test]
fn aligned_tables_among_prose() {
    assert_all(ALIGNED);
}

#[test]
fn tables_that_lost_their_alignment() {
    assert_all(PASTED);
}

#[test]
fn a_table_is_checked_against_the_data() {
    let table = ALIGNED[0].0;
    assert_eq!(read_for(table, "a", "0001Ash 12"), TREES);
    assert_eq!(read_for(table, "a", "0001Ash ok"), format!("{TREES} warns"));
    assert_eq!(read_for(table, "a", "0001"), format!("{TREES} warns"));
    assert!(read_for("a 1-3\nb 4-6\nc 7-9\nd 10-12", "a", "  ab cd ef gh").ends_with("warns"));
}
