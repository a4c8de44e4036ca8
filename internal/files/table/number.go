package table

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/mousegrade/mousegrade/internal/files/dates"
)

// builtInFormat stands in for the number formats that a workbook names only by an id.
func builtInFormat(id int) string {
	switch {
	case id == 9, id == 10:
		return "%"
	case 18 <= id && id <= 21, 45 <= id && id <= 47:
		return "h"
	case 14 <= id && id <= 22, 27 <= id && id <= 36, 50 <= id && id <= 58:
		return "y"
	}
	return ""
}

// withoutLiterals keeps the part of a number format that says what kind of value it shows.
func withoutLiterals(format string) string {
	return regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general`).ReplaceAllString(strings.ToLower(format), "")
}

// formatNumber writes a cell's value in one spelling for each kind, whatever the workbook shows.
func formatNumber(n float64, format string, from1904 bool) string {
	const lastDate, daysTo1904 = 2958465, 1462
	isTime := 0 <= n && n <= lastDate
	switch {
	case isTime && strings.ContainsAny(format, "yd"):
		if from1904 {
			n += daysTo1904
		}
		return strings.TrimSuffix(dates.FromSerial(n).Format(time.DateTime), " 00:00:00")
	case isTime && strings.ContainsAny(format, "hs"):
		seconds := int(math.Round(n * dates.Day.Seconds()))
		return fmt.Sprintf("%02d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
	case strings.Contains(format, "%"):
		return formatNumber(n*100, "", false) + "%"
	case format != "" && strings.Trim(format, "0") == "" && n == math.Trunc(n): // an id with leading zeros
		return fmt.Sprintf("%0*.0f", len(format), n)
	}
	// A spreadsheet is exact to 15 digits, and what follows them is noise.
	n, _ = strconv.ParseFloat(strconv.FormatFloat(n, 'g', 15, 64), 64)
	return strconv.FormatFloat(n, 'f', -1, 64)
}
