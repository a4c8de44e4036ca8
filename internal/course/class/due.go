package class

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // Windows and small containers have no zone files

	"github.com/mousegrade/mousegrade/internal/files/dates"
	"github.com/mousegrade/mousegrade/internal/files/pattern"
)

// A deadline is a due time in the course's zone.
type deadline struct {
	at   time.Time
	span time.Duration // "23:59" lasts until 23:59:59, as it does in an LMS

	zoneless bool // it is a wall-clock reading, held as UTC
}

func (d *deadline) String() string { return d.format(d.at) }

func (d *deadline) format(t time.Time) string {
	if d.zoneless {
		return t.Format(time.DateTime)
	}
	return t.In(d.at.Location()).Format(time.DateTime + " MST")
}

// delayOf says how late work is that came at t. Without a deadline or a time, it is not late.
func (d *deadline) delayOf(t time.Time) delay {
	if d == nil || t.Before(d.at.Add(d.span)) {
		return delay{}
	}
	lastSecond := d.at.Add(d.span - time.Second)
	return delay{late: true, by: t.Truncate(time.Second).Sub(lastSecond), note: fmt.Sprintf("Handed in at %s, and due at %s.", d.format(t), d)}
}

var offset = pattern.Lazy(`(?i)^(?:UTC|GMT)?([+-])(\d\d?)(?::?([0-5]\d))?$`)

const dueExample = `"2026-10-02 23:59 America/Denver" or 2026-10-02T23:59:00-06:00`

// parseDeadline reads a due time. Without a zone of its own it takes fallback, if that is not nil.
func parseDeadline(text string, fallback *time.Location) (*deadline, error) {
	stamp, err := dates.Parse(text, dates.Unknown)
	if err != nil {
		return nil, fmt.Errorf("cannot read the time %q (%w); write it like %s", text, err, dueExample)
	}
	zone := fallback
	if stamp.Rest != "" {
		zone = parseZone(strings.Trim(stamp.Rest, "[]()"))
	}
	if zone == nil {
		return nil, fmt.Errorf("%q needs a time zone: an IANA name, an offset or Z (not an abbreviation); write it like %s", text, dueExample)
	}
	readings := instants(stamp.LastMinute(), zone)
	if len(readings) != 1 {
		return nil, fmt.Errorf("the clocks change at %q, so that time comes twice or never; give an offset such as -06:00", text)
	}
	return &deadline{at: readings[0], span: min(stamp.Unit, time.Minute)}, nil
}

// parseZone returns nil for an abbreviation too, as "CST" means several things.
func parseZone(name string) *time.Location {
	switch m := offset().FindStringSubmatch(name); {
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
