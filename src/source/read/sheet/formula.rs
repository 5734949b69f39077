//! Which formulas of a workbook the engine can work out.

use crate::base::text::quote;

/// The functions that its library, Apache POI 5.0, evaluates.
const FUNCTIONS: &str = "\
    ABS ACOS ACOSH ADDRESS AND AREAS ASIN ASINH ATAN ATAN2 ATANH AVEDEV AVERAGE BIN2DEC CEILING CHAR CHOOSE CLEAN \
    CODE COLUMN COLUMNS COMBIN COMPLEX CONCATENATE COS COSH COUNT COUNTA COUNTBLANK COUNTIF COUNTIFS DATE DATEVALUE \
    DAY DAYS360 DEC2BIN DEC2HEX DEGREES DELTA DEVSQ DGET DMAX DMIN DOLLAR DSUM EDATE EOMONTH ERROR.TYPE EVEN EXACT \
    EXP FACT FACTDOUBLE FALSE FIND FIXED FLOOR FREQUENCY FV GEOMEAN HEX2DEC HLOOKUP HOUR HYPERLINK IF IFERROR \
    IMAGINARY IMREAL INDEX INDIRECT INT INTERCEPT IPMT IRR ISBLANK ISERR ISERROR ISEVEN ISLOGICAL ISNA ISNONTEXT \
    ISNUMBER ISODD ISREF ISTEXT LARGE LEFT LEN LN LOG LOG10 LOOKUP LOWER MATCH MAX MAXA MDETERM MEDIAN MID MIN MINA \
    MINUTE MINVERSE MIRR MMULT MOD MODE MONTH MROUND NA NETWORKDAYS NOT NOW NPER NPV OCT2DEC ODD OFFSET OR \
    PERCENTILE PI PMT POISSON POWER PPMT PRODUCT PROPER PV QUOTIENT RADIANS RAND RANDBETWEEN RANK RATE REPLACE REPT \
    RIGHT ROMAN ROUND ROUNDDOWN ROUNDUP ROW ROWS SEARCH SECOND SIGN SIN SINH SLOPE SMALL SQRT STDEV SUBSTITUTE \
    SUBTOTAL SUM SUMIF SUMIFS SUMPRODUCT SUMSQ SUMX2MY2 SUMX2PY2 SUMXMY2 T TAN TANH TEXT TIME TODAY TRANSPOSE TREND \
    TRIM TRUE TRUNC UPPER VALUE VAR VARP VLOOKUP WEEKDAY WEEKNUM WORKDAY YEAR YEARFRAC";

/// What in a formula stops the engine when it evaluates it.
pub fn obstacle(formula: &str) -> Option<String> {
    // The mark of the text or the quoted name at hand, the depth in a table's `[…]`, and where the last word began.
    let (mut mark, mut depth, mut start) = (None, 0_usize, 0);
    for (at, character) in formula.char_indices() {
        let word = &formula[start..at];
        match character {
            '"' | '\'' if mark == Some(character) => mark = None,
            '[' if depth == 0 && (mark == Some('\'') || (mark.is_none() && word.is_empty())) => {
                return Some("refers to another workbook".into());
            }
            _ if mark.is_some() => {}
            '[' => depth += 1,
            ']' => depth = depth.saturating_sub(1),
            _ if depth > 0 => {}
            '"' | '\'' => mark = Some(character),
            '(' if !word.is_empty() && !FUNCTIONS.split(' ').any(|known| known.eq_ignore_ascii_case(word)) => {
                return Some(format!(
                    "calls {}",
                    quote(word.trim_start_matches("_xlfn.").trim_start_matches("_xlws."))
                ));
            }
            _ => {}
        }
        if !character.is_alphanumeric() && !"._".contains(character) {
            start = at + character.len_utf8();
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::obstacle;

    #[test]
    fn only_a_call_or_a_reference_is_an_obstacle() {
        for formula in ["SUM(A1:A3)*(1+B2)", "\"GCD([x])\"&'Costs (net)'!A1", "SUM(Jobs[[#This Row],[Time(h)]])"] {
            assert_eq!(obstacle(formula), None, "{formula}");
        }
        assert_eq!(obstacle("1+_xlfn.XLOOKUP(A1,B:B,C:C)").unwrap(), "calls `XLOOKUP`");
        for formula in ["[1]Rates!A1", "SUM(A1,'C:\\old\\[rates.xlsx]May'!B2)"] {
            assert_eq!(obstacle(formula).unwrap(), "refers to another workbook");
        }
    }
}
