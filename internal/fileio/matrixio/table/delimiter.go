package table

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// fit says how much a line looks like data when it is split at some delimiter.
type fit int

const (
	fitNone     fit = iota // the delimiter does not occur
	fitWords               // no cell is a number
	fitSome                // some are
	fitLabelled            // all but the first are
	fitNumbers             // all are
)

// fitOf returns the fit of a line, and how many cells it fills.
func fitOf(line []byte, delimiter byte) (f fit, filled int) {
	const enough = 1 << 10 // bytes of a long line
	cells, _ := split(nil, line[:min(len(line), enough)], delimiter)
	if len(line) > enough && len(cells) > 2 {
		cells = cells[:len(cells)-1]
	}
	if len(cells) < 2 {
		return fitNone, len(cells)
	}
	s := summarise(trim(0, cells))
	switch {
	case s.numbers == 0:
		return fitWords, s.filled
	case s.numbers == s.filled:
		return fitNumbers, s.filled
	case s.numbers == s.filled-1 && s.first != kindNumber:
		return fitLabelled, s.filled
	}
	return fitSome, s.filled
}

// chooseDelimiter lets each line vote for the delimiter that it fits best. Later
// lines and better fits count for more, because titles come first.
func chooseDelimiter(lines []line, style Style) (byte, error) {
	candidates := []byte{'\t', ';', '|', ',', ' '} // in the order that breaks ties
	commaInNumbers := style.decimal == ',' || style.Tabbed
	votes := make([]int, len(candidates))
	for position, l := range lines {
		best, choice := fitNone, 0
		for k, candidate := range candidates {
			f, _ := fitOf(l.text, candidate)
			if candidate == ',' && commaInNumbers && f >= fitLabelled && spacesFit(l.text, f) {
				continue
			}
			if f > best {
				best, choice = f, k
			}
		}
		votes[choice] += (position + 1) * int(best*best)
	}
	most := slices.Max(votes)
	if most == 0 {
		return ' ', nil
	}
	winner := candidates[slices.Index(votes, most)]
	if winner == ' ' || winner == '\t' && mixesBlanks(lines) {
		return ' ', nil
	}
	return winner, cmp.Or(checkRivals(lines, winner), checkGrouping(lines, winner))
}

// thousandsComma matches a comma whose three digits make no ordinary cell: they
// start with a zero, or run on after a space.
var thousandsComma = regexp.MustCompile(`\d,(0\d\d|\d{3} +\S)`)

// checkGrouping returns an error if the commas of a labelled table may separate
// thousands, and its spaces the cells.
func checkGrouping(lines []line, delimiter byte) (err error) {
	for _, l := range lines {
		f, _ := fitOf(l.text, delimiter)
		spaced, _ := fitOf(l.text, ' ')
		if delimiter != ',' || f >= fitLabelled && spaced < fitLabelled {
			return nil
		}
		if err == nil && spaced >= fitLabelled && thousandsComma.Match(l.text) {
			err = text.Errorf(l.number, 0, "the commas in %s may separate cells or thousands; use --delimiter comma or --delimiter space", text.Quote(l.text))
		}
	}
	return err
}

// mixesBlanks reports whether some rows are typed with tabs and some with spaces.
func mixesBlanks(lines []line) bool {
	return slices.ContainsFunc(lines, func(l line) bool {
		tabbed, _ := fitOf(l.text, '\t')
		spaced, _ := fitOf(l.text, ' ')
		return tabbed == fitNone && spaced == fitNumbers && !isBareNumber(l.text)
	})
}

// spacesFit reports whether a line fits blanks as well as f, or is one number.
func spacesFit(line []byte, f fit) bool {
	spaced, _ := fitOf(line, ' ')
	return spaced >= f || isBareNumber(line)
}

func isBareNumber(line []byte) bool {
	return kindOf(Cell{Text: bytes.TrimSpace(line)}) == kindNumber
}

// checkRivals returns an error if the lines make another matrix just as well
// without the delimiter.
func checkRivals(lines []line, delimiter byte) error {
	var spaced, padded *line
	allSpaced, allSingle := true, delimiter == ','
	for k, l := range lines {
		f, filled := fitOf(l.text, delimiter)
		if f != fitNumbers {
			continue
		}
		rival, rivalFilled := fitOf(l.text, ' ')
		allSpaced = allSpaced && rival == fitNumbers
		if spaced == nil && (rivalFilled != filled || delimiter != '\t') {
			spaced = &lines[k]
		}
		// Nobody writes a cell as 05 or 000, but decimals and thousands look so.
		_, after, _ := cut(l.text, ',')
		allSingle = allSingle && isBareNumber(l.text)
		if padded == nil && (len(after) > 1 && after[0] == '0' && isDigit(after[1]) || hasUnit(Cell{Text: unpad(l.text)})) {
			padded = &lines[k]
		}
	}
	switch {
	case allSpaced && spaced != nil:
		return text.Errorf(spaced.number, 0, "the spaces in %s may separate cells or thousands; name the delimiter with --delimiter", text.Quote(spaced.text))
	case allSingle && padded != nil:
		return text.Errorf(padded.number, 0, "%s may be two cells or one number; use --delimiter comma for two, or --delimiter space for one", text.Quote(padded.text))
	}
	return nil
}
