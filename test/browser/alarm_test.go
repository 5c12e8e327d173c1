package browser

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/console"
)

// countTones counts what reaches the speakers' graph while sound is allowed.
const countTones = `{
	window.tones = 0;
	const start = OscillatorNode.prototype.start;
	OscillatorNode.prototype.start = function (when) {
		if (this.context.state === "running") tones++;
		start.call(this, when);
	};
}`

// hide puts another tab in front, and stops the page's own timers, which a browser slows to one a minute in time.
func (p tab) hide() {
	p.t.Helper()
	eval[chromedp.Void](p, `{
		for (let id = setTimeout(() => {}); id > 0; id--) clearInterval(id);
		window.setTimeout = () => 0;
		window.open("about:blank");
	}`)
	p.await("document.hidden")
}

func TestAlarm(t *testing.T) {
	p := newTab(t)
	s := newStation(3)
	raise := func(alerts ...fleet.Notice) { s.locked(func() { s.state.Alerts = alerts }) }
	awaitTones := func() { p.await(fmt.Sprint("tones > ", eval[int](p, "tones"))) }
	p.open(s.serve(t, console.Settings{}).URL())
	eval[chromedp.Void](p, countTones)
	p.sees("#sound", "Allow sound")
	p.click("#sound")
	p.sees("#sound", "Test sound")

	raise(fleet.Notice{Code: "no_spare", Severity: fleet.Warning})
	p.sees("#fleet-verdict", "1 warning")
	if tones := eval[int](p, "tones"); tones > 0 {
		t.Errorf("a warning sounds %d tones", tones)
	}
	lost := fleet.Notice{Code: "link_lost", Severity: fleet.Critical, Drone: "d1"}
	raise(lost)
	p.await("tones > 0")
	p.click("#sound")
	p.sees("#sound", "Test sound")

	p.hide()
	raise(lost, fleet.Notice{Code: "link_lost", Severity: fleet.Critical, Drone: "d2"})
	awaitTones()
	p.await(`document.title === "2 critical alerts · dbsd"`)

	raise()
	p.sees("#sound", "Test sound")
	s.locked(func() { s.frozen = true })
	awaitTones()
	p.await(`document.hidden && document.title === "Connection lost · dbsd"`)
}
