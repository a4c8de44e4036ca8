package class

import (
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/course/intake"
)

const (
	canvasBook = "Student,ID,SIS User ID,SIS Login ID,Section,Mouse (7)\n" +
		"\"Alder, Al\",601,,al,A,\n\"Birch, Bea\",602,,bea,A,\n\"Cedar, Cy\",603,,cy,A,\n\"Dogwood, Di\",604,,di,A,\n"
	canvasGroups = "name,canvas_user_id,user_id,login_id,sections,group_name,canvas_group_id,group_id\n" +
		"\"Birch, Bea\",602,601,bea,A,Night Owls,9,\n\"Alder, Al\",601,602,al,A,Night Owls,9,\n\"Cedar, Cy\",603,,cy,A,Larks,8,\n\"Dogwood, Di\",604,,di,A,,,\n"
	teamWorksheet = "Identifier,Full name,Status,Group,Grade,Maximum grade,Grade can be changed,Last modified (submission),Last modified (grade)\n" +
		"Participant 5,Cy Cedar,No submission,Larks,,100,Yes,-,-\n" +
		"Participant 11,Al Alder,Submitted,Night Owls,,100,Yes,2026-10-01 09:00,-\nParticipant 12,Bea Birch,Submitted,Night Owls,,100,Yes,2026-10-01 09:00,-\n"
)

func entry(name, id string) intake.Submission {
	return work(strings.ToLower(strings.ReplaceAll(name, " ", "")), intake.Student{Name: name, ID: id})
}

func TestCanvasGroups(t *testing.T) {
	owls := classOf("canvas", entry("nightowls", "602"))
	o := Options{Roster: saved(t, "r.csv", canvasBook)}
	check(t, owls, o, "alder-al missing #1 !group", "cedar-cy missing #3 !group", "dogwood-di missing #4 !group", "nightowls graded #2")
	o.Groups = saved(t, "g.csv", canvasGroups)
	check(t, owls, o, "alder-al graded #1 =nightowls", "birch-bea graded #2 =nightowls", "cedar-cy missing #3", "dogwood-di missing #4 !group")
	// These groups are those of another assignment.
	check(t, classOf("canvas", entry("herons", "602")), o,
		"alder-al graded #1 =herons !group", "cedar-cy missing #3 !group", "dogwood-di missing #4 !group", "herons graded #2 !group")

	l := check(t, owls, Options{Groups: o.Groups}, "alder-al graded #2 =nightowls", "birch-bea graded #1 =nightowls", "cedar-cy missing #3", "dogwood-di missing #4 !group")
	if id, group := l.Entries[0].Row.Student.ID, l.Entries[2].Row.Group; id != "601" || group != "Larks" {
		t.Errorf("without a gradebook, the member's id is %q, and the missing student's group %q", id, group)
	}
}

func TestMoodleGroups(t *testing.T) {
	owls := classOf("moodle", entry("Night Owls", "5"))
	translated := strings.Replace(teamWorksheet, "Status,Group", "Tila,Ryhmä", 1)
	for _, sheet := range []string{teamWorksheet, translated} {
		l := check(t, owls, Options{Roster: saved(t, "w.csv", sheet)}, "alder-al graded #2 =nightowls", "birch-bea graded #3 =nightowls", "cedar-cy missing #1")
		if al := l.Entries[0].Row; al.Student.ID != "11" || al.Upload != (report.Upload{Owner: "5"}) {
			t.Errorf("got %+v, %+v", al.Student, al.Upload)
		}
	}
	o := Options{Roster: saved(t, "w.csv", teamWorksheet)}
	check(t, classOf("moodle", entry("Team Cedar", "5")), o,
		"alder-al missing #2 !roster-match", "birch-bea missing #3 !roster-match", "cedar-cy missing #1 !roster-match", "teamcedar graded !roster-match")
	// Old versions have an entry for each member.
	check(t, classOf("moodle", entry("Night Owls-Al Alder", "11"), entry("Night Owls-Bea Birch", "12")), o,
		"cedar-cy missing #1", "nightowls-alalder graded #2", "nightowls-beabirch graded #3")
	o.Roster = saved(t, "w.csv", strings.ReplaceAll(teamWorksheet, "Night Owls", "Default group"))
	check(t, classOf("moodle", entry("Default group", "")), o,
		"alder-al graded #2 =defaultgroup !group", "birch-bea graded #3 =defaultgroup !group", "cedar-cy missing #1")
}

func TestMoodleIDsWithoutTheWorksheet(t *testing.T) {
	by := func(name, authors string) intake.Submission {
		s := entry(name, "5")
		s.Files = signed("", authors, name).Files
		return s
	}
	check(t, classOf("moodle", by("Night Owls", "Al Alder, Bea Birch")), Options{}, "nightowls graded !group")
	check(t, classOf("moodle", by("Al Alder", "Al Alder")), Options{}, "alalder graded")
}

func TestGroupsOnAPlainRoster(t *testing.T) {
	o := Options{Roster: saved(t, "r.csv", "Name,Login,Team\nAl Alder,al,Red\nBea Birch,bea,red\nCy Cedar,cy,Blue\nDi Dogwood,di,Blue\nEd Elm,ed,Blue\n")}
	check(t, classOf("", work("mouse-red"), work("mouse-blue")), o,
		"alder-al graded #1 =mouse-red", "birch-bea graded #2 =mouse-red", "cedar-cy graded #3 =mouse-blue", "dogwood-di graded #4 =mouse-blue", "elm-ed graded #5 =mouse-blue")
	check(t, classOf("", work("bea")), o, "alder-al graded #1 =bea", "bea graded #2", "cedar-cy missing #3", "dogwood-di missing #4", "elm-ed missing #5")
	check(t, classOf("", work("bea"), work("cy"), work("di")), o,
		"alder-al graded #1 =bea !group", "bea graded #2 !group", "cy graded #3", "di graded #4", "elm-ed missing #5 !group")
	// These are lab sections.
	check(t, classOf("", work("al"), work("bea"), work("cy"), work("di")), o, "al graded #1", "bea graded #2", "cy graded #3", "di graded #4", "elm-ed missing #5")
}

func TestSpellingsOfAGroup(t *testing.T) {
	check(t, classOf("", work("al")), Options{Groups: saved(t, "g.csv", "Login,Group\nal,Red 1\nbea,ＲＥＤ  1.\ncy,Red-1\n")},
		"al graded #1", "bea graded #2 =al", "cy missing #3 !group")
}

func TestAnOverrideForAGroup(t *testing.T) {
	owls := entry("nightowls", "602")
	owls.Late = true
	l := check(t, classOf("canvas", owls), Options{
		Roster: saved(t, "r.csv", canvasBook), Groups: saved(t, "g.csv", canvasGroups),
		Overrides: decided(t, "Night Owls: [{accept-late: true, reason: r}]", "al: [{days-late: 2, reason: r}, {run: ./a, reason: r}]"),
	}, "alder-al late #1 =nightowls", "birch-bea graded #2 =nightowls !override", "cedar-cy missing #3", "dogwood-di missing #4 !group")
	if bea := l.Entries[1]; bea.Work.Manifest != "format: 1\nrun: ./a\n" || bea.Row.Overrides[1].Change != "run with `./a`" {
		t.Errorf("the commands did not reach the partner: %q, %+v", bea.Work.Manifest, bea.Row.Overrides)
	}
}

func TestBadGroups(t *testing.T) {
	for text, want := range map[string]string{
		"Name,Login\nAl Alder,al\n":                      `g.csv:1: there is no column "Group"`,
		"Name,Login,Group\nAl Alder,al,A\nAl Alder,al,B": `g.csv:3: Al Alder (al) is in the group "B" here, and in "A" on line 2`,
	} {
		if _, err := Enrol(classOf("", work("al")), Options{Groups: saved(t, "g.csv", text)}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAStrayFileSpeaksAgainstAZero(t *testing.T) {
	d := classOf("", work("jdoe"))
	d.Strays = []string{"rroe.pdf", "syllabus.txt"}
	check(t, d, Options{Roster: saved(t, "r.csv", plain)}, "jdoe graded #1", "mustermann-zoe missing #3", "roe-richard-q missing #2 !files")
}
