package shell

import (
	"os/exec"
	"strings"
	"testing"
)

func TestAShellSeesTheSameWords(t *testing.T) {
	words := []string{"plain", "", "a b", "it's", "$HOME", "`id`", "*", "~", "--flag=^a$", "a\nb", `\`, "#", "é", "=x"}
	output, err := exec.Command("sh", "-c", Join(append([]string{"printf", "%s|"}, words...)...)).Output()
	if want := strings.Join(words, "|") + "|"; err != nil || string(output) != want {
		t.Errorf("got %q, %v, want %q", output, err, want)
	}
}
