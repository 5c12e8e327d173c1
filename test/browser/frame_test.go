package browser

import (
	"fmt"
	"testing"

	"github.com/chromedp/cdproto/performance"
	"github.com/chromedp/chromedp"

	"github.com/dbsd-project/dbsd/internal/console"
)

// BenchmarkFrame redraws the whole map on every frame, as panning does, while states keep arriving.
// It reports the CPU time of the page's thread, which without a GPU also paints the canvas.
func BenchmarkFrame(b *testing.B) {
	for _, terminals := range []int{40, 1000} {
		b.Run(fmt.Sprint("terminals=", terminals), func(b *testing.B) {
			p := newTab(b)
			p.open(newStation(terminals).serve(b, console.Settings{}).URL())
			if _, err := chromedp.Call(p.ctx, performance.Enable, performance.EnableParams{TimeDomain: "threadTicks"}); err != nil {
				b.Fatal(err)
			}
			before := busyS(p)
			for b.Loop() {
				eval[float64](p, `($("#layers").dispatchEvent(new Event("change")), new Promise(requestAnimationFrame))`)
			}
			b.ReportMetric(1000*(busyS(p)-before)/float64(b.N), "cpu-ms/frame")
		})
	}
}

func busyS(p tab) float64 {
	result, err := chromedp.Call(p.ctx, performance.GetMetrics, struct{}{})
	for _, metric := range result.Metrics {
		if metric.Name == "TaskDuration" {
			return metric.Value
		}
	}
	p.t.Fatal("Chromium does not report its busy time:", err)
	return 0
}
