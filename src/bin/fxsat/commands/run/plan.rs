//! `fxsat run --plan`

use std::io::{self, Write};

use fxsat::{BlockPlan, printable};
use serde_json::json;

pub fn write_text(name: &str, plan: &[BlockPlan], out: &mut dyn Write) -> io::Result<()> {
    if plan.is_empty() {
        writeln!(out, "{} has no block that SPARQL Anything runs", printable(name))?;
    }
    for BlockPlan { block, line, mode, reason, help, .. } in plan {
        writeln!(out, "{}", printable(&format!("{name}:{line}: block {block}: {mode}: {reason}")))?;
        if let Some(help) = help {
            writeln!(out, "  help: {}", printable(help))?;
        }
    }
    Ok(())
}

pub fn write_json(plan: &[BlockPlan], out: &mut dyn Write) -> io::Result<()> {
    for BlockPlan { block, line, mode, reason, help, .. } in plan {
        writeln!(
            out,
            "{}",
            json!({"block": block, "line": line, "mode": mode.to_string(), "reason": reason, "help": help})
        )?;
    }
    Ok(())
}
