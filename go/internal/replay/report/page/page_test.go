package page

import (
	"bytes"
	"context"
	"html"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/tla"
)

const hostile = `</script><!--<img src=x onerror="document.title='hacked'">/*SCRIPT*/`

// pigeons returns a page on which the second of two birds in box 0 is lost.
func pigeons(t *testing.T) []byte {
	file, err := coverfile.Open("../../../../../testdata/v1/Pigeons.cover")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	g, err := file.Graph()
	if err != nil {
		t.Fatal(err)
	}
	afterOne := g.Target[0]
	var page bytes.Buffer
	err = Failure{
		Meta: file.Meta(g), Headline: hostile, Details: hostile, Graph: g, Omitted: []bool{false, false},
		Traces: []trace.Trace{trace.Of(g, cover.Path{Edges: []uint32{0, g.FirstEdge[afterOne]}})},
		Actual: []tla.Value{tla.String(hostile), g.Values.Value(g.State(afterOne)[1])},
	}.Write(&page)
	if err != nil {
		t.Fatal(err)
	}
	return page.Bytes()
}

func TestThePageStandsAlone(t *testing.T) {
	page := pigeons(t)
	if found := regexp.MustCompile(`<img|<link|<script src|url\(|https?:`).Find(page); found != nil || bytes.Count(page, []byte("</script>")) != 2 {
		t.Errorf("the page has %q, or text became markup", found)
	}
}

// user works the page in a frame, and notes what it shows after each move.
const user = `<!DOCTYPE html><pre id="seen"></pre><iframe src="/page" width="1200" height="800"></iframe><script>
onload = () => {
  const page = frames[0].document, all = selector => [...page.querySelectorAll(selector)];
  const look = () => seen.textContent += [
    page.getElementById("current").textContent,
    all("tr.differs").map(row => [...row.cells].map(cell => cell.textContent.slice(0, 10)).join("/")).join(),
    all("tr.changed").length + " changed",
    all("#picture .state").length + " states",
    all("#picture .neighbour").filter(node => node.getBBox().width > 0).length + " neighbours",
    all("button:disabled").map(button => button.id).join(),
  ].join("|") + "\n";
  look();
  page.getElementById("previous").click(); look();
  page.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowLeft"})); look();
  page.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowLeft"})); look();
  page.getElementById("next").click(); look();
  all("nav button")[2].click(); look();
  all("#picture .state")[0].dispatchEvent(new MouseEvent("click")); look();
  seen.textContent += all("img").length + " images|" + all("#lanes *").length + " in lanes|" + page.querySelector("h1").textContent;
};
</script>`

// inChromium returns what a user, who is a page with the failure's in a frame, has seen.
func inChromium(t *testing.T, user string, page []byte) string {
	chromium := os.Getenv("TLACOVER_CHROMIUM")
	if chromium == "" {
		t.Skip("set TLACOVER_CHROMIUM to the browser's command")
	}
	routes := http.NewServeMux()
	routes.HandleFunc("/page", func(w http.ResponseWriter, _ *http.Request) { w.Write(page) })
	routes.HandleFunc("/", func(w http.ResponseWriter, _ *http.Request) { io.WriteString(w, user) })
	server := httptest.NewServer(routes)
	defer server.Close()

	// Chromium's helpers may still write here after it has ended, so t.TempDir could fail to clean up.
	profile, err := os.MkdirTemp("", "chromium-")
	if err != nil {
		t.Fatal(err)
	}
	defer os.RemoveAll(profile)
	args := []string{"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
		"--user-data-dir=" + profile, "--dump-dom"}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	dom, err := exec.CommandContext(ctx, chromium, append(args, server.URL)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	_, seen, _ := strings.Cut(string(dom), `<pre id="seen">`)
	seen, _, _ = strings.Cut(seen, "</pre>")
	return html.UnescapeString(seen)
}

func TestInChromium(t *testing.T) {
	const (
		atReset   = "0. Reset||0 changed|3 states|4 neighbours|previous\n"
		atFirst   = "1. Place(0)||2 changed|3 states|4 neighbours|\n"
		atFailure = `2. Place(0)|placed/2/"</script>,count[0]/2/1|2 changed|3 states|5 neighbours|next` + "\n"
	)
	want := atFailure + atFirst + atReset + atReset + atFirst + atFailure + atReset + "0 images|0 in lanes|Pigeons: " + hostile
	if got := inChromium(t, user, pigeons(t)); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
