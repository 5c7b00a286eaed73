package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

// jars has the variable of the environment for each that the table uses.
var jars = map[string]string{"$TLC_18": "TLACOVER_OTHER_TLC", "$COMMUNITY_JAR": "TLACOVER_COMMUNITY_MODULES", "$COMMUNITY": "TLACOVER_COMMUNITY_MODULES"}

func TestVerdicts(t *testing.T) {
	folder := clitest.Path("testdata/verdicts")
	for _, line := range strings.Split(strings.TrimSpace(clitest.Read(t, filepath.Join(folder, "expected.tsv"))), "\n")[1:] {
		row := strings.Split(line, "\t")
		name, command, statuses, says, never := row[0], strings.Fields(row[1]), strings.Split(row[2], "|"), row[3], row[4]
		t.Run(name+"/"+row[1], func(t *testing.T) {
			t.Parallel()
			args := []string{command[0], filepath.Join(folder, name, name+".tla"), "-o", filepath.Join(t.TempDir(), "output")}
			for _, arg := range command[1:] {
				if _, err := os.Stat(filepath.Join(folder, name, arg)); err == nil {
					arg = filepath.Join(folder, name, arg)
				} else if jars[arg] != "" {
					arg = fromEnvironment(t, jars[arg])
				}
				args = append(args, arg)
			}
			outcome := clitest.Run(t, args...)
			said := outcome.Stdout + outcome.Stderr
			if !slices.Contains(statuses, strconv.Itoa(outcome.Status)) || says != "-" && !regexp.MustCompile(says).MatchString(said) ||
				never != "-" && regexp.MustCompile(never).MatchString(said) {
				t.Errorf("want the status %s with %q and without %q, got %+v", statuses, says, never, outcome)
			}
		})
	}
}

func TestEachConjunctOfASpecificationIsAccountedFor(t *testing.T) {
	const refused, assumed = "TLC would ignore it", "taken for liveness"
	for conjunct, want := range map[string]string{
		`Fair /\ (\A k \in 1 .. 2 : Fair /\ SF_n(Up)) /\ (IF 1 > 2 THEN Fair ELSE TRUE) /\ Off`: "",
		`[](n = 1 => <>(n = 2))`:            assumed,
		`Always(n <= 1)`:                    refused,
		`\A k \in {2} : [][n' /= k]_n`:      refused,
		`\A k \in {2} : Fair /\ [](n /= k)`: refused,
		`~<>(n = 2)`:                        refused,
		`(<>(n = 2) => n = 1)`:              refused,
	} {
		t.Run(conjunct, func(t *testing.T) {
			t.Parallel()
			spec := writeModel(t, "Parts", "VARIABLE n\nUp == n < 3 /\\ n' = n + 1\nFair == WF_n(Up)\nOff == TRUE\nAlways(P) == [] P\n"+
				"Spec == n = 0 /\\ [][Up]_n /\\ "+conjunct, "SPECIFICATION Spec CHECK_DEADLOCK FALSE")
			if want == refused {
				mustFail(t, spec, []string{"--engine=tlc"}, "Parts.tla:", want)
				return
			}
			outcome, _ := runCover(t, spec)
			if clitest.Contains(t, outcome.Stdout+outcome.Stderr, "4 states", want); want == "" && outcome.Stderr != "" {
				t.Error(outcome.Stderr)
			}
		})
	}
}

func TestTheRestOfAStepFollowsAComposition(t *testing.T) {
	spec := writeModel(t, "Rest", `VARIABLES n, seen
Init == n = 0 /\ seen = 0
Inc == n < 4 /\ n' = n + 1
Next == (Inc \cdot Inc) /\ n' % 2 = 0 /\ seen' = n' - n`, "INIT Init NEXT Next CHECK_DEADLOCK FALSE")
	outcome, cover := runCover(t, spec, "--tlc", fromEnvironment(t, "TLACOVER_OTHER_TLC"), "--java-option=-Dtlc2.tool.impl.Tool.cdot=true")
	clitest.Contains(t, outcome.Stdout+outcome.Stderr, "3 states, 2 edges")
	clitest.Contains(t, clitest.MustRun(t, "export", cover).Stdout, `{"n":4,"seen":2}`)
}

func TestAStringThatAConstantBuildsHasTLCsPlace(t *testing.T) {
	spec := writeModel(t, "Built", `EXTENDS Integers, Sequences, TLC
VARIABLE x
Name(i) == "n" \o ToString(i)
Names == <<Name(3), Name(2)>>
n1 == 0
Init == x = <<>>
Next == x = <<>> /\ x' = <<CHOOSE s \in {Name(Len(x) + 2), Name(Len(x) + 3)} : TRUE, CHOOSE s \in {Name(Len(x) + 1), "later"} : TRUE>>`,
		"INIT Init NEXT Next CHECK_DEADLOCK FALSE")
	clitest.Contains(t, clitest.MustRun(t, "export", clitest.Cover(t, spec)).Stdout, `["n3","n1"]`)
}
