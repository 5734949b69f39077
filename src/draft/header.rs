//! Finds the row that names the columns of a table.

/// With no cell, it stands for a blank line.
pub type Row = Vec<String>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    /// Counting from 0. The rows above it are a title.
    pub index: usize,
    /// Whether it has words above numbers, dates or the like. If not, it may be a record.
    pub is_evident: bool,
}

pub fn find(rows: &[Row]) -> Option<Header> {
    let widest = rows.iter().map(|row| filled(row)).max()?;
    let is_title = |row: &&Row| match filled(row) {
        0 => true,
        1 => widest > 1 && !row[0].trim().is_empty(),
        cells => 2 * cells < widest && row[cells..].iter().all(|cell| cell.trim().is_empty()),
    };
    let (blanks, titles) =
        (rows.iter().take_while(|row| filled(row) == 0).count(), rows.iter().take_while(is_title).count());
    // A title is itself a sign that a header follows.
    let is_under_titles = titles + 1 < rows.len() && votes(&rows[titles..]) + i32::from(titles > blanks) >= 0;
    let is_first =
        blanks < rows.len() && (titles == blanks || widest < 3 || rows.len() < 3) && votes(&rows[blanks..]) >= 0;
    let under_preamble = (titles + 1..rows.len()).find(|&index| follows_preamble(rows, titles, index));
    let index = under_preamble.or(is_under_titles.then_some(titles)).or(is_first.then_some(blanks))?;
    Some(Header { index, is_evident: votes(&rows[index..]) > 0 && has_names(&rows[index]) })
}

fn filled(row: &[String]) -> usize {
    row.iter().filter(|cell| !cell.trim().is_empty()).count()
}

/// Whether a row is a header, and those from `start` up to it are set apart: by their width, as labels, or by a gap.
fn follows_preamble(rows: &[Row], start: usize, index: usize) -> bool {
    let (above, table) = (&rows[start..index], &rows[index..]);
    let widest_above = above.iter().map(|row| filled(row)).max().unwrap_or(0);
    let is_label = |row: &Row| row.first().is_some_and(|cell| cell.trim().ends_with(':') || cell.starts_with('#'));
    let (width, wider) = (filled(&table[0]), table.iter().filter(|row| filled(row) > widest_above).count());
    let end = table[0].iter().rposition(|cell| !cell.trim().is_empty()).map_or(0, |last| last + 1);
    let longer = table.iter().filter(|row| filled(row) > end).count();
    match votes(table) {
        _ if table.len() < 2 || width < 2 || table[0][0].trim().ends_with(':') || 2 * longer >= table.len() => false,
        1.. => {
            above.iter().all(|row| filled(row) < width || is_label(row))
                || (filled(&rows[index - 1]) == 0 && votes(above) <= 0)
        }
        // A header that names all columns but the first is common, and one that lacks its last name is not.
        0 => {
            let begins_at_margin = |row: &Row| filled(row) == 0 || !row[0].trim().is_empty();
            let has_only_words = !table[0].iter().any(|cell| is_datum(cell));
            width > widest_above && 2 * wider > table.len() && has_only_words && above.iter().all(begins_at_margin)
        }
        _ => false,
    }
}

fn has_names(row: &[String]) -> bool {
    2 * row.iter().filter(|cell| is_datum(cell)).count() < filled(row)
}

/// Each column votes on whether its first cell is like those under it. Most files have a header, so a tie is a yes.
fn votes(rows: &[Row]) -> i32 {
    let Some((first, others)) = rows.split_first() else { return 0 };
    let is_series = is_series(first) && 2 * others.iter().filter(|row| self::is_series(row)).count() < others.len();
    let numbers: Vec<_> = first.iter().filter_map(|cell| whole(cell)).collect();
    let do_rise = numbers.len() > 1 && others.len() > 1 && numbers.is_sorted_by(|one, next| one < next);
    let vote = |(column, cell): (usize, &String)| {
        let cell = cell.trim();
        let below =
            || others.iter().filter_map(|row| row.get(column)).map(|cell| cell.trim()).filter(|c| !c.is_empty());
        match is_datum(cell) {
            _ if cell.is_empty() => 0,
            true if is_series => 1,
            true if do_rise && whole(cell).is_some() && below().next().is_some() && below().all(is_fraction) => 1,
            true if is_date(cell) && below().next().is_some() && !below().any(is_date) => 1,
            true => -i32::from(below().any(is_datum) || below().next().is_none()),
            false if below().any(|other| other == cell) => -1,
            false => i32::from(2 * below().filter(|other| is_datum(other)).count() > below().count()),
        }
    };
    first.iter().enumerate().map(vote).sum()
}

/// Whether the numbers of a row are years that lie close, or count its columns.
fn is_series(row: &[String]) -> bool {
    let data = row.iter().map(|cell| cell.trim()).filter(|cell| is_datum(cell));
    let Some(numbers) = data.map(whole).collect::<Option<Vec<_>>>() else { return false };
    let are_years = numbers.iter().all(|year| (1500..2200).contains(year))
        && numbers.windows(2).all(|pair| (1..=10).contains(&pair[0].abs_diff(pair[1])));
    let do_count = numbers.windows(2).all(|pair| pair[1].checked_sub(pair[0]) == Some(1));
    // An empty corner is where a data frame has no name for its index.
    let has_corner = row.first().is_some_and(|cell| cell.trim().is_empty());
    match numbers[..] {
        [] => false,
        [only] => has_corner && only == 0,
        [first, ..] => are_years || (do_count && (has_corner || first == 0 || numbers.len() > 2)),
    }
}

/// A sheet gives 7 as `7.0`.
fn whole(cell: &str) -> Option<u32> {
    cell.trim().strip_suffix(".0").unwrap_or(cell.trim()).parse().ok()
}

fn is_fraction(cell: &str) -> bool {
    cell.replace(',', ".").parse::<f64>().is_ok_and(|number| number.fract() != 0.0)
}

/// Whether it is a number, a date, an address or the like, which seldom names a column.
pub fn is_datum(cell: &str) -> bool {
    let (digits, letters) = (cell.matches(char::is_numeric).count(), cell.matches(char::is_alphabetic).count());
    let is_mail = cell.split_once('@').is_some_and(|(name, host)| !name.is_empty() && host.contains('.'));
    digits > 2 * letters || is_mail || cell.contains("://") || ["true", "false"].contains(&cell)
}

/// Whether digits stand on both sides of a mark that no number has, as in a date, a time or a range.
fn is_date(cell: &str) -> bool {
    let joins = |three: &[u8]| three[0].is_ascii_digit() && b"-/:".contains(&three[1]) && three[2].is_ascii_digit();
    let is_dotted = cell.matches('.').count() == 2 && cell.split('.').nth(1).is_some_and(|month| month.len() < 3);
    cell.as_bytes().windows(3).any(joins) || is_dotted
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_header_is_unlike_the_rows_under_it() {
        for (text, expected) in [
            ("name,born\nAda,1815", Some(0)),
            ("name,city\nAda,London", Some(0)),
            ("Ada,1815\nGrace,1906", None),
            ("Ada,yes\nGrace,no\nAlan,yes", None),
            ("land,2019,2020\nPeru,1500,2250", Some(0)),
            ("ward,31.01.2023,28.02.2023\nEast,12,9", Some(0)),
            ("East,31.01.2023,12\nWest,28.02.2023,9", None),
            (",0,1\n0,7,4\n1,3,9", Some(0)),
            ("depth,10,50\nlake,7.5,6.2\nsea,5.5,9.3", Some(0)),
            ("1,2,3\n4,5,6\n7,8,9", None),
            (",name\nx,Ada", Some(0)),
            (",name,city\nx,Ada,London\ny,Alan,Wilmslow", Some(0)),
            ("name,city\nAda,London,England\nAlan,Wilmslow\nGrace,Arlington", Some(0)),
            ("Report,,\n,,\nname,born,died\nAda,1815,1852", Some(2)),
            ("Staff,by site,\nname,site,role\nAda,Leeds,clerk", Some(1)),
            ("Made by:,Ada\nname,born\nAlan,1912", Some(1)),
            ("From:,May\nTo:,June\nday,shop,sum\n1,Mill,5\n2,Forge,7", Some(2)),
            ("Made by,Ada\n\nname,born\nAlan,1912", Some(2)),
            ("name,born\nAda,1815\n\ncity,size\nLeeds,5", Some(0)),
            ("name\nAda", Some(0)),
            ("", None),
        ] {
            let rows: Vec<Row> = text.lines().map(|line| line.split(',').map(String::from).collect()).collect();
            assert_eq!(find(&rows).map(|header| header.index), expected, "{text}");
        }
    }
}
