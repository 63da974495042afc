package export

import (
	"encoding/csv"
	"io"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/labroute/labroute/services/internal/render/export/itinerary"
)

// formulaStart finds where a spreadsheet could begin a formula: at the start of
// a cell, or after a semicolon, where Excel splits lines in much of the world.
var formulaStart = regexp.MustCompile(`(^|;)([\s\p{Z}\p{Cf}"]*[-=+@－＝＋＠])`)

func writeCSV(w io.Writer, p *itinerary.PlanView, _ Heading) error {
	// Without a byte-order mark, Excel reads UTF-8 as a Windows code page.
	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return err
	}
	records := [][]string{requestColumns}
	for _, row := range requestRows(p) {
		record := make([]string, len(row))
		for i, cell := range row {
			record[i] = csvCell(cell)
		}
		records = append(records, record)
	}
	out := csv.NewWriter(w)
	out.UseCRLF = true
	return out.WriteAll(records)
}

func csvCell(cell any) string {
	switch cell := cell.(type) {
	case string:
		cell = itinerary.Plain(cell)
		if strings.ContainsAny(cell, "-=+@－＝＋＠") {
			return formulaStart.ReplaceAllString(cell, "$1'$2")
		}
		return cell
	case int:
		return strconv.Itoa(cell)
	case float64:
		return decimal(cell)
	case itinerary.Time:
		if cell.IsSet() {
			return cell.At.Round(time.Second).Format(time.DateTime)
		}
	}
	return ""
}
