package table

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

// manyRequests has times to the second, so that few of them repeat.
func manyRequests(n int) [][]any {
	rows := [][]any{{"id", "site", "ready", "due", "priority"}}
	for i := range n {
		ready := time.Duration(6*3600+i%43_200) * time.Second
		rows = append(rows, []any{fmt.Sprint("r", i), "AB"[i%2:][:1], ready, ready + 2*time.Hour, "routine"})
	}
	return rows
}

func benchmarkRead(b *testing.B, text string, rows int) {
	data, base := []byte(text), network()
	for b.Loop() {
		if d, reading := Read(Requests, data, base, Options{}); len(d.Requests) != rows || reading.Refused() {
			b.Fatal(lines(reading.Faults))
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows), "ns/row")
}

func BenchmarkCSV(b *testing.B) {
	for _, n := range []int{10_000, 100_000} {
		var text strings.Builder
		for _, row := range manyRequests(n) {
			for i, cell := range row {
				if d, ok := cell.(time.Duration); ok {
					row[i] = clockTimeText(int(d.Seconds()))
				}
			}
			fmt.Fprintf(&text, "%s,%s,%s,%s,%s\n", row...)
		}
		b.Run(fmt.Sprint(n), func(b *testing.B) { benchmarkRead(b, text.String(), n) })
	}
}

// BenchmarkXLSX also has excelize fetch the same cells, and do nothing with them.
func BenchmarkXLSX(b *testing.B) {
	for _, n := range []int{10_000, 100_000} {
		book := excel(b, func(_ *excelize.File, put func(string, ...[]any)) { put("Requests", manyRequests(n)...) })
		b.Run(fmt.Sprint(n), func(b *testing.B) { benchmarkRead(b, book, n) })
		b.Run(fmt.Sprint(n, "-excelize"), func(b *testing.B) {
			for b.Loop() {
				f, err := excelize.OpenReader(strings.NewReader(book))
				must(b, err)
				_, err = f.GetRows("Requests", excelize.Options{RawCellValue: true})
				must(b, err, f.Close())
			}
		})
	}
}
