package browser

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// patience is generous because it is only ever used up by a failure.
const patience = 2 * time.Minute

// tab is one page in a Chromium of its own. Any script error or policy violation in it fails the test.
type tab struct {
	t   testing.TB
	ctx context.Context
}

func findChromium(t testing.TB) string {
	for _, name := range []string{os.Getenv("DBSD_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	const missing = "Chromium is not on PATH, and DBSD_CHROMIUM does not name it"
	if os.Getenv("CI") == "true" {
		t.Fatal(missing)
	}
	t.Skip(missing)
	return ""
}

func newTab(t testing.TB) tab {
	// chromedp switches the sandbox off by itself, and only as root.
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(findChromium(t)), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
	allocator, stopBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(allocator)
	var watching sync.WaitGroup
	t.Cleanup(func() {
		closeTab()
		stopBrowser()
		watching.Wait()
	})
	if err := chromedp.Do(ctx, chromedp.EmulateViewport(1366, 768)); err != nil {
		t.Fatal("starting Chromium:", err)
	}
	messages := chromedp.Console(ctx)
	watching.Go(func() {
		for message, err := range messages {
			if err != nil {
				return
			}
			if message.IsException() || message.Source == "security" {
				t.Error("in the page:", message)
			}
		}
	})
	return tab{t, ctx}
}

func (p tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	if err := chromedp.Do(ctx, steps...); err != nil {
		p.t.Fatal(err)
	}
}

// eval runs a script in which $ is querySelector, and waits for it if it gives a promise.
func eval[T any](p tab, script string) T {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, chromedp.Evaluate[T]("($ => "+script+")(s => document.querySelector(s))", chromedp.EvalAwaitPromise))
	if err != nil {
		p.t.Fatalf("%s: %v", script, err)
	}
	return value
}

func (p tab) until(what string, holds func() bool) {
	p.t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.t.Fatalf("gave up waiting for %s. The page says:\n%s", what, eval[string](p, "document.body.innerText"))
		}
	}
}

func (p tab) await(condition string) {
	p.t.Helper()
	p.until(condition, func() bool { return eval[bool](p, "Boolean("+condition+")") })
}

// sees waits until the element is visible and its text matches the regular expression.
func (p tab) sees(selector, pattern string) {
	p.t.Helper()
	p.await(fmt.Sprintf("$(%[1]q)?.checkVisibility() && RegExp(%[2]q).test($(%[1]q).textContent)", selector, pattern))
}

func (p tab) awaitLive() {
	p.t.Helper()
	p.await(`document.body?.dataset.link === "live"`)
}

func (p tab) open(link string) {
	p.t.Helper()
	p.do(chromedp.Navigate(link))
	p.awaitLive()
}

func (p tab) centre(selector string) (x, y float64) {
	p.t.Helper()
	at := eval[[2]float64](p, fmt.Sprintf("(r => [r.x + r.width / 2, r.y + r.height / 2])($(%q).getBoundingClientRect())", selector))
	return at[0], at[1]
}

// click uses the mouse, so that it misses an element that is covered.
func (p tab) click(selector string) {
	p.t.Helper()
	p.await(fmt.Sprintf(`$(%[1]q)?.checkVisibility() && $(%[1]q).ariaDisabled !== "true"`, selector))
	eval[chromedp.Void](p, fmt.Sprintf(`$(%q).scrollIntoView({block: "nearest"})`, selector))
	p.do(chromedp.MouseClickXY(p.centre(selector)))
}
