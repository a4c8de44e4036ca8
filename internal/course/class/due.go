package class

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // Windows and small containers have no zone files
)

// A deadline is a due time in the course's zone.
type deadline struct {
	at   time.Time
	span time.Duration // "23:59" lasts until 23:59:59, as it does in an LMS
}

func (d *deadline) missedBy(t time.Time) bool { return !t.Before(d.at.Add(d.span)) }

func (d *deadline) String() string { return d.at.Format("2006-01-02 15:04:05 MST") }

var (
	duePattern = regexp.MustCompile(`(?i)^(\d{4}-\d\d?-\d\d?)(?:(?:T|\s+)(\d\d?:\d\d)(:\d\d)?(?:\.0+)?\s*([ap]m\b)?)?\s*(.*)$`)
	offset     = regexp.MustCompile(`(?i)^(?:UTC|GMT)?([+-])(\d\d?)(?::?([0-5]\d))?$`)
)

const dueExample = `"2026-10-02 23:59 America/Denver" or 2026-10-02T23:59:00-06:00`

// parseDeadline reads a due time. Without a zone of its own it takes fallback, if that is not nil.
func parseDeadline(text string, fallback *time.Location) (*deadline, error) {
	m := duePattern.FindStringSubmatch(strings.TrimSpace(text))
	if m == nil {
		return nil, fmt.Errorf("cannot read the time %q; write it like %s", text, dueExample)
	}
	date, clock, seconds, half := m[1], m[2], m[3], strings.ToUpper(m[4])
	d, layout := &deadline{span: time.Second}, "2006-1-2 15:04:05"
	if clock == "" {
		clock = "23:59"
	}
	if seconds == "" {
		d.span, seconds = time.Minute, ":00"
	}
	if half != "" {
		layout = "2006-1-2 3:04:05PM"
	}
	wall, err := time.Parse(layout, date+" "+clock+seconds+half)
	if err != nil {
		return nil, fmt.Errorf("there is no such date or time as %q; write it like %s", text, dueExample)
	}
	zone := fallback
	if m[5] != "" {
		zone = parseZone(strings.Trim(m[5], "[]"))
	}
	if zone == nil {
		return nil, fmt.Errorf("%q needs a time zone: an IANA name, an offset or Z (not an abbreviation); write it like %s", text, dueExample)
	}
	readings := instants(wall, zone)
	if len(readings) != 1 {
		return nil, fmt.Errorf("the clocks change at %q, so that time comes twice or never; give an offset such as -06:00", text)
	}
	d.at = readings[0]
	return d, nil
}

// parseZone returns nil for an abbreviation too, as "CST" means several things.
func parseZone(name string) *time.Location {
	switch m := offset.FindStringSubmatch(name); {
	case m != nil:
		hours, _ := strconv.Atoi(m[2])
		minutes, _ := strconv.Atoi(m[3]) // 0 if there are none
		seconds := (hours*60 + minutes) * 60
		if m[1] == "-" {
			seconds = -seconds
		}
		if hours <= 14 {
			return time.FixedZone("", seconds)
		}
	case strings.EqualFold(name, "Z"), strings.EqualFold(name, "UTC"), strings.EqualFold(name, "GMT"):
		return time.UTC
	case strings.Contains(name, "/"):
		if zone, err := time.LoadLocation(name); err == nil {
			return zone
		}
	}
	return nil
}

// instants returns the moments at which a zone's clocks show wall, earliest first.
func instants(wall time.Time, zone *time.Location) []time.Time {
	var found []time.Time
	for _, days := range []int{-1, 1} {
		_, offset := wall.AddDate(0, 0, days).In(zone).Zone()
		t := wall.Add(-time.Duration(offset) * time.Second).In(zone)
		if _, actual := t.Zone(); actual == offset && (len(found) == 0 || !found[0].Equal(t)) {
			found = append(found, t)
		}
	}
	return found
}

// inZone places a wall-clock reading. In the hour that comes twice, the student gets the earlier.
func inZone(wall time.Time, zone *time.Location) time.Time {
	if found := instants(wall, zone); len(found) > 0 {
		return found[0]
	}
	return time.Date(wall.Year(), wall.Month(), wall.Day(), wall.Hour(), wall.Minute(), wall.Second(), 0, zone)
}
