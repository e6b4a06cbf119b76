//! Jobs for Spark: in its own functions, or shipping gutter to the executors.

use super::python::{conditions, entries, list, python_bool};
use super::recipe::{BLANKS, Column, Piece, Recipe, names};
use super::{Target, quoted};
use crate::layout::{Layout, Writing, file};
use crate::split::Plan;
use anyhow::Result;

fn write_csv(has_header: &str) -> String {
    format!(
        "table.write.csv(\n    sys.argv[2], header={has_header}, escape='\"', emptyValue=\"\",\n    \
         ignoreLeadingWhiteSpace=False, ignoreTrailingWhiteSpace=False,\n)"
    )
}

pub fn native(recipe: &Recipe) -> String {
    let piece = |piece: &Piece| {
        let raw = match piece {
            Piece::Slice { start, length } => {
                format!("F.substring(line, {}, {})", start + 1, length.unwrap_or(crate::limits::LINE_BYTES))
            }
            Piece::Extract(pattern) => format!("F.regexp_extract(line, {}, 1)", quoted(pattern)),
        };
        if recipe.trim { format!("F.btrim({raw}, F.lit(BLANKS))") } else { raw }
    };
    let cell = |column: &Column| match &column.pieces[..] {
        [one] => piece(one),
        several => format!(
            "F.concat_ws({}, {})",
            quoted(&column.glue),
            list(several.iter().map(|it| format!("F.nullif({}, F.lit(\"\"))", piece(it))))
        ),
    };
    format!(
        "import sys\n\nfrom pyspark.sql import SparkSession\nfrom pyspark.sql import functions as F\n\n\
         if len(sys.argv) != 3:\n    sys.exit(\"usage: spark-submit JOB.py INPUT OUTPUT_FOLDER (INPUT is a file, a folder or a glob)\")\n\n\
         BLANKS = {}\nspark = SparkSession.builder.appName(\"gutter\").getOrCreate()\nline = F.col(\"value\")\n\
         lines = spark.read.text(sys.argv[1]).withColumn(\"value\", F.regexp_replace(line, \"^\\ufeff+\", \"\"))\n\
         {}table = lines.select(\n{})\n{}\nspark.stop()\n",
        quoted(BLANKS),
        conditions(
            recipe,
            "line",
            |condition| format!("lines = lines.filter({condition})"),
            |text, pattern| format!("{text}.rlike({pattern})"),
            cell
        ),
        entries(recipe, |name, column| format!("{}.alias({name})", cell(column))),
        write_csv(python_bool(recipe.has_header)),
    )
}

/// A job that has gutter convert each file, and so follows any layout.
pub fn shipping(plan: &Plan) -> Result<String> {
    // Spark writes the table, so gutter hands it over as plain CSV. A template's lines are handed over as they are.
    let template = plan.layout.writing.template.clone();
    let is_csv = template.is_none();
    let layout = file::to_text(&Layout {
        writing: Writing { template, ..Writing::default() },
        ..plan.layout.clone()
    })?;
    let names = if is_csv { names(plan, Target::Spark) } else { vec!["line".into()] };
    let binary = std::env::current_exe().ok();
    let settings = format!(
        "LAYOUT = (\n{})\nNAMES = [{}]\nHAS_HEADER = {}\nIS_CSV = {}\nEMITTED_BY = {}\n",
        layout.lines().map(|line| format!("    {}\n", quoted(&format!("{line}\n")))).collect::<String>(),
        list(names.iter().map(|name| quoted(name))),
        python_bool(is_csv && plan.header().is_some()),
        python_bool(is_csv),
        quoted(binary.as_deref().and_then(|path| path.to_str()).unwrap_or("gutter")),
    );
    let write = if is_csv { write_csv("HAS_HEADER") } else { "table.write.text(sys.argv[2])".into() };
    // The settings hold the user's text, so they go in last.
    Ok(include_str!("spark_job.py.in").replace("{write}", &write).replace("{settings}", &settings))
}
