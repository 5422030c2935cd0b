package matrixfile_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/extragrad/extragrad/format/matrixfile"
)

// readCells reads a workbook with the given settings for calculation and rows of XML.
func readCells(t *testing.T, calculation, cells string) (*matrixfile.Table, error) {
	t.Helper()
	book := samples(t, "other/hole.xlsx")[0].content
	book = rezip(t, book, "xl/workbook.xml", []byte(`<workbook><sheets><sheet name="Game" r:id="rId1"/></sheets><calcPr `+calculation+`/></workbook>`))
	book = rezip(t, book, "xl/worksheets/sheet1.xml", []byte("<worksheet><sheetData>"+cells+"</sheetData></worksheet>"))
	return matrixfile.Read(bytes.NewReader(book), "xlsx", options{})
}

func TestSavedValuesOfFormulas(t *testing.T) {
	const zero, seven = `<row><c><v>0</v></c><c><f>A1</f><v>0</v></c></row>`, `<row><c><v>0</v></c><c><f>A1+7</f><v>7</v></c></row>`
	table, err := readCells(t, "", zero)
	wantMatrix(t, table, err, rows{{0, 0}})
	table, err = readCells(t, `fullCalcOnLoad="1"`, zero)
	wantError(t, table, err, `column 2: the formula "=A1" has no saved value`)
	for _, calculation := range []string{`fullCalcOnLoad="true"`, `calcMode="manual"`} {
		table, err = readCells(t, calculation, seven)
		if wantMatrix(t, table, err, rows{{0, 7}}); !slices.EqualFunc(table.Notes, []string{"out of date"}, strings.Contains) {
			t.Errorf("%s gives the notes %q", calculation, table.Notes)
		}
	}
}

func TestEscapedText(t *testing.T) {
	cell := func(s string) string { return `<c t="inlineStr"><is><t>` + s + `</t></is></c>` }
	table, err := readCells(t, "", "<row>"+cell("a_x0020_b_x005F_x0041__xD83D__xDE00_")+cell("3_x000D_")+"</row>")
	if wantMatrix(t, table, err, rows{{3}}); table.RowLabels[0] != "a b_x0041_😀" {
		t.Errorf("the label is %q", table.RowLabels[0])
	}
}
