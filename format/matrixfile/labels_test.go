package matrixfile_test

import (
	"slices"
	"strings"
	"testing"
)

var duel = rows{{3, -1}, {-2, 4}}

// Each table is duel, as some program prints it or a person types it.
func TestLabelsAreNotPayoffs(t *testing.T) {
	for content, labels := range map[string]string{
		"No.,left,right\n1,3,-1\n2,-2,4":                                                              "1|2|left|right",
		"Row Labels\t10\t20\nup\t3\t-1\ndown\t-2\t4":                                                  "up|down|10|20",
		"\"move\",\"20\",\"10\"\n\"up\",3,-1\n\"down\",-2,4":                                          "up|down|20|10",
		"\"a\" \"b\"\n\"10\" 3 -1\n\"20\" -2 4":                                                       "10|20|a|b",
		",a,b\nup,3,(1)\ndown,(2.0),4":                                                                "up|down|a|b",
		",5%,10%\nup,3,-1\ndown,-2,4":                                                                 "up|down|5%|10%",
		",a,b\n$1,3,-1\n$2,-2,4":                                                                      "$1|$2|a|b",
		"        left  right\nplan 1     3     -1\nplan 2    -2      4":                               "plan 1|plan 2|left|right",
		"plan 1 3 -1\nplan 2 -2 4":                                                                    "plan 1|plan 2",
		"Plan left right\nplan 10 3 -1\nplan 20 -2 4":                                                 "plan 10|plan 20|left|right",
		"Route 66    3  -1\nI 5        -2   4":                                                        "Route 66|I 5",
		"         a   b\nhold     3  -1\nplan 2  -2   4":                                              "hold|plan 2|a|b",
		"       state 1 state 2\nplan 1       3      -1\nplan 2      -2       4":                      "plan 1|plan 2|state 1|state 2",
		"         go left  stay\ngo up          3    -1\ngo down       -2     4":                      "go up|go down|go left|stay",
		"Duel 2\n\ndo nothing at all 3 -1\nact -2 4":                                                  "do nothing at all|act",
		"p = 0.1   3  -1\np = 0.2  -2   4":                                                            "p = 0.1|p = 0.2",
		"    left  right\n10     3     -1\n20    -2      4":                                           "10|20|left|right",
		"Strategy   go left   go right\n10               3         -1\n20              -2          4": "10|20|go left|go right",
		"col  left  right\nrow\n10      3     -1\n20     -2      4":                                   "10|20|left|right",
		"     [,1] [,2]\n[1,]    3   -1\n[2,]   -2    4":                                              "[1,]|[2,]|[,1]|[,2]",
		"T =\n\n  2×2 table\n\n     a    b\n    __   __\n\nx    3   -1\ny   -2    4":                  "x|y|a|b",
		"A =\n\n     3    -1\n    -2     4\n":                                                         "",
		",,Seeker,\n,,left,right\nHider,up,3,-1\n,down,-2,4":                                          "up|down|left|right",
		";;Seeker\nHider;;left;right\n;up;3;-1\n;down;-2;4":                                           "up|down|left|right",
		",,Seeker\n,,1,2\n,1,3,-1\nHider,2,-2,4":                                                      "1|2|1|2",
		",Seeker,\nHider,left,right\nup,3,-1\ndown,-2,4":                                              "up|down|left|right",
		"\"\",\"move\",\"a\",\"b\"\n\"1\",\"up\",3,-1\n\"2\",\"down\",-2,4":                           "up|down|a|b",
		"side,speed,a,b\nleft,fast,3,-1\nleft,slow,-2,4":                                              "left fast|left slow|a|b",
		" Run Pass\ns1 3 -1\ns2 -2 4":                                                                 "s1|s2|Run|Pass",
		"s1,s1 3 -1\ns1,s2 -2 4":                                                                      "s1,s1|s1,s2",
		"Game 2\n3 -1\n-2 4":                                                                          "",
		";10 zł;20 zł\nup;3,00 zł;-1,00 zł\ndown;-2,00 zł;4,00 zł":                                    "up|down|10 zł|20 zł",
		"price,10 USD,20 USD\nup,3,-1\ndown,-2,4":                                                     "up|down|10 USD|20 USD",
		",min price,max price\nall in,3,-1\nsummer,-2,4":                                              "all in|summer|min price|max price",
	} {
		t.Run(content, func(t *testing.T) {
			table, err := readString(content, "txt", options{})
			wantMatrix(t, table, err, duel)
			if got := strings.Join(slices.Concat(table.RowLabels, table.ColumnLabels), "|"); got != labels {
				t.Errorf("the labels are %q, want %q", got, labels)
			}
		})
	}
}

func TestPayoffsAreNotLabels(t *testing.T) {
	for content, want := range map[string]rows{
		"rock,0,-1,1\npaper,1,0,-1\nscissors,-1,1,0":               {{0, -1, 1}, {1, 0, -1}, {-1, 1, 0}},
		"rock paper scissors\n0 -1 1\n1 0 -1\n-1 1 0":              {{0, -1, 1}, {1, 0, -1}, {-1, 1, 0}},
		"a,b,c\n1,2,3\n4,5,6\n7,8,9":                               {{1, 2, 3}, {4, 5, 6}, {7, 8, 9}},
		"r1,10,20,30\nr2,3,1,2\nr3,2,1,0":                          {{10, 20, 30}, {3, 1, 2}, {2, 1, 0}},
		"Payoff table\n4 5\n6 5\n5 3":                              {{4, 5}, {6, 5}, {5, 3}},
		" L R\nT 8 4\nB 2 2":                                       {{8, 4}, {2, 2}},
		"T 1 3\nM 2 0\nB 0 1":                                      {{1, 3}, {2, 0}, {0, 1}},
		"up 3  1\ndown 2  4":                                       {{3, 1}, {2, 4}},
		"  x left right\na 3    1     2\nb 4    0     1":           {{3, 1, 2}, {4, 0, 1}},
		"1,30,10\n2,20,40\n3,15,15\n4,5,35":                        {{1, 30, 10}, {2, 20, 40}, {3, 15, 15}, {4, 5, 35}},
		"Stocks,10,5\nBonds,4,6":                                   {{10, 5}, {4, 6}},
		"bid,10,-5,3\npass,4,6,1":                                  {{10, -5, 3}, {4, 6, 1}},
		"iteration,evaluations,residual\n0,1,0.5\n1,3,0.25\n2,5,0": {{0, 1, 0.5}, {1, 3, 0.25}, {2, 5, 0}},
		",a,b\nwinter,1,0\nsummer,1,0\nMixed,0,1":                  {{1, 0}, {1, 0}, {0, 1}},
		"Game 2\na 3\nb -1":                                        {{3}, {-1}},
		"game 2\ngame 3":                                           {{2}, {3}},
		";a;b\nx;1,1;2,2\ny;3,3;4,4":                               {{1.1, 2.2}, {3.3, 4.4}},
		"x,USD 3,USD -1\ny,USD 2,USD 4":                            {{3, -1}, {2, 4}},
		"CHF 1'200.50;CHF 1.00\n-CHF 2.00;CHF 4.00":                {{1200.5, 1}, {-2, 4}},
		"3,5 kr;1 kr\n1 200,00 kr;4 kr":                            {{3.5, 1}, {1200, 4}},
		"300円,100円\n0,400円\n200円,50円":                              {{300, 100}, {0, 400}, {200, 50}},
		"%30;%10\n%20;%40":                                         {{0.3, 0.1}, {0.2, 0.4}},
		"10³ ×\n3 1":                                               {{3000, 1000}},
		"A = 1×2\n10-3 ×\n3 1":                                     {{0.003, 0.001}},
		"A = 1.0e+03 *\n3 1":                                       {{3000, 1000}},
		"1,0e+03 *\n3,5000 1,0000":                                 {{3500, 1000}},
		"3,1\n2,4\n5,5":                                            {{3, 1}, {2, 4}, {5, 5}},
		",low,average,high\nx,1,2,3\ny,6,4,2":                      {{1, 2, 3}, {6, 4, 2}},
		",a,b\npeace,3,1\nraid,2,4\ntotal war,-9,7":                {{3, 1}, {2, 4}, {-9, 7}},
		"   Payoff table\n7 2 3\n4 5 6":                            {{7, 2, 3}, {4, 5, 6}},
		"60%,-5 %\n0,0.5":                                          {{0.6, -0.05}, {0, 0.5}},
		"12,5 %;1.250%\n0%;100％":                                   {{0.125, 12.5}, {0, 1}},
		"\"$1,200\",-$5\n($7.50), $ -   \n$-1,$ (2)":               {{1200, -5}, {-7.5, 0}, {-1, -2}},
		"1.200,50 €;-3 €\n0;1\u00a0000\u00a0€":                     {{1200.5, -3}, {0, 1000}},
		"£1,200 £3\n£4 £1,000":                                     {{1200, 3}, {4, 1000}},
		"A =\n\n   1.0e+03 *\n\n  3.0000 -1.0000\n  0 2\n":         {{3000, -1000}, {0, 2000}},
		">> b\nb =\n   1.0e-03 *\n    0.5000\n    2.0000":          {{0.0005}, {0.002}},
		"A = 2×2\n10^3 ×\n3 1\n2 4":                                {{3000, 1000}, {2000, 4000}},
		"1.0D+02 *,\n3,1\n2,4":                                     {{300, 100}, {200, 400}},
		"Common scale factor is 10\n\n3 1\n2 4":                    {{30, 10}, {20, 40}},
	} {
		t.Run(content, func(t *testing.T) {
			table, err := readString(content, "txt", options{})
			wantMatrix(t, table, err, want)
		})
	}
}

// A table that may have labels is refused, and each flag that the error names settles it.
func TestAmbiguousLabels(t *testing.T) {
	for content, asData := range map[string]string{
		"move,30,10\nup,3,-1\ndown,-2,4":                      "rows",
		"move,10,10\nup,3,-1\ndown,-2,4":                      "rows",
		"Ход,20,10\nup,3,-1\ndown,-2,4":                       "rows",
		"|dose|20|10|\n|---|---|---|\n|up|3|-1|\n|down|-2|4|": "rows",
		"Payoffs to Blue\n\nmove 10 20\nup 3 -1\ndown -2 4":   "rows",
		"Hider,2,7\nup,3,-1\ndown,-2,4":                       "rows",
		"harvest,2023,2024\nup,3,-1\ndown,-2,4":               "rows",
		"tax,1%,2%\nup,3,-1\ndown,-2,4":                       "rows",
		"mine vs yours,2,1\nup,3,-1\ndown,-2,4":               "rows",
		"x,2,3\nplan A,3,-1\nplan B,-2,4":                     "rows",
		"year,left,right\n2024,3,-1\n2023,-2,4":               "columns",
		"i,a,b\n1,3,-1\n2,-2,4":                               "columns",
		"troops left right\n10 3 -1\n15 -2 4":                 "columns",
		"discount;left;right\n5%;3;-1\n10%;-2;4":              "columns",
		"hider,left,right\n0,3,-1\n1,-2,4":                    "columns",
	} {
		t.Run(content, func(t *testing.T) {
			table, err := readString(content, "csv", options{})
			wantError(t, table, err, "use --labels both if so, and --labels "+asData)
			table, err = readString(content, "csv", options{Labels: "both"})
			wantMatrix(t, table, err, duel)
			if table, err = readString(content, "csv", options{Labels: asData}); err != nil || len(entries(table.Matrix))*len(entries(table.Matrix)[0]) != 6 {
				t.Errorf("--labels %s gives %+v, %v", asData, table, err)
			}
		})
	}
}

func TestMarginsAndOtherMisreadings(t *testing.T) {
	const top = ",left,right\nup,3,1\ndown,2,4\n"
	for content, want := range map[string]string{
		top + "Column total,5,5":                                        `the row "Column total" holds totals`,
		top + "colSums,5,5":                                             "holds totals",
		top + "Summe,5,5":                                               "holds totals",
		top + "合計,5,5":                                                  "holds totals",
		top + ",5,5":                                                    "holds totals",
		top + "Grand Total,7,7":                                         "holds totals",
		top + "col_max,3,4":                                             "holds maxima",
		top + "Worst case,2,1\nBest case,3,4":                           "holds minima",
		top + "Average,2.5,2.5":                                         "holds means",
		top + "Probability,0.3,0.7":                                     "holds probabilities",
		top + "Subtotal A,5,5\nside,1,1\nrest,0,2":                      "holds totals",
		",a,b\nTOTAL,5,5\nup,3,1\ndown,2,4":                             "holds totals",
		"a,b,Row min\n3,-1,-1\n-2,4,-2":                                 `the column "Row min" holds minima`,
		",a,b,EMV\nup,3,1,1.6\ndown,2,4,3.4":                            "holds weighted means",
		",a,b,Min\nup,3,1,1\ndown,2,4,2\nMax,3,4,":                      `if "Max" holds totals, minima or maxima, delete it`,
		",a,b,Min\nup,3,1,1\ndown,2,4,2\nMax,3,4,2":                     "holds maxima",
		"      a  b  row min\nup    3  1        1\ndown  2  4        2": "holds minima",
		top + "Összesen,5,5":                                            "holds totals",
		top + "q,0.75,0.25":                                             "holds probabilities",
		top + "Вероятность,0.3,0.7":                                     "holds probabilities",
		",a,b,c\nx,3,1,0\ny,2,4,7\nz,-1,5,2\nJami,4,10,9":               "the last row seems to hold the totals",
		"x,3,1,0,0\ny,2,4,7,2\nz,-1,5,2,-1":                             "the last column seems to hold",
		",B1,B2,α\nA1,3,1,1\nA2,2,4,2\nβ,3,4,0":                         "the last row, like the last column",
		",a,b,Min,Max,Range\nx,3,1,1,3,2\ny,2,4,2,4,2":                  "holds minima",
		"troops,1,2,5\nLow,3,-1,4\nMid,5,4,0\nHigh,1,7,2":               "may be labels",
		"troops,50,20,10\nLow,3,-1,4\nMid,5,4,0\nHigh,1,7,2":            "may be labels",
		"L R\nTier 1 30 10\nLevel 2 20 40":                              "may end the label",
		"row,col,payoff\na,x,3\na,y,1\nb,x,2\nb,y,4":                    "lay the entries out",
		"i,j,v\n1,1,3\n1,2,1\n2,1,2\n2,2,4":                             "lay the entries out",
		"   C    D\nC 3,3 0,5\nD 5,0 1,1":                               "pairs of payoffs",
		"x,win 3,win 1\ny,win 2,win 4":                                  `"win 4" is not a number`,
		"1;3 kr;1 kr\n2;2 kr;4 kr":                                      "has a unit",
		"Blue go left go right\n1 3 1\n2 2 4\n3 0 5":                    "put each label in quotes",
		"a,b,No.\n3,1,1\n2,4,2":                                         "may only number the rows",
		"(1),3,1\n(2),2,4":                                              "--labels",
		",No.,a,b\n0,1,3,1\n1,2,2,4":                                    "second column of labels",
		",a,b\nHider,,\nup,3,1\ndown,2,4":                               "delete it",
		"Room 12    3 1\nHall 15    2 4":                                "may end the label",
		"A = 3 -1\n-2 4\n1 5":                                           "may be a title or data",
		"    a b\nup 1 2\ndn 3 4\n    c d e\nup 5 6 7\ndn 8 9 0":        "row 2",
		"A =\n Columns 1 through 2\n1 2\n Column 3\n3":                  "writematrix",
		"1e3 *\n1 2\n1e2 *\n3 4":                                        "row 3",
		"[[ 3 -1 1]\n [-2  4 1]]":                                       "brackets",
		"$1,200,$3,400\n$5,100,$6,700":                                  "has a unit",
		"60%,90\n80%,70%":                                               "has a unit",
		"0,5%\n1,5%":                                                    "--delimiter",
		"$3,€1\n$2,$4":                                                  "different units",
		"1.250 €;750 €":                                                 "--decimal",
		"up € 3 € 1\ndown € 2 € 4":                                      "not a number",
		"\"a" + strings.Repeat("\nb", 100) + "\",1":                     "limit of 100 lines",
	} {
		t.Run(content, func(t *testing.T) {
			table, err := readString(content, "txt", options{})
			wantError(t, table, err, want)
		})
	}
}

func TestDoubtsAreNoted(t *testing.T) {
	for content, want := range map[string]string{
		"raid,1,3\nmiddle,4,2\ndown,2,1":    "if its numbers are labels",
		",a,b\nup,3,1\ndown,2,4\nboth,5,5":  `the last row, "both"`,
		",a,b\nup,3,1\ndown,2,4\nTotal,9,9": `the last row, "Total"`,
		"60%,90%":                           "divided by 100",
		"1.0e+03 *\n1 2":                    "common factor 1000",
	} {
		if table, err := readString(content, "csv", options{}); err != nil || !strings.Contains(strings.Join(table.Notes, "\n"), want) {
			t.Errorf("%q gives %+v, %v", content, table, err)
		}
	}
}
