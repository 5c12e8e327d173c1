package csvout

import (
	"math"
	"strings"
	"testing"
)

func TestTextStaysTextAndNumbersStayNumbers(t *testing.T) {
	var out strings.Builder
	w := NewWriter(&out, "id", "=value")
	w.Row(Text("=1+1"), Number(-2.346, 2))
	w.Row(Text(" @cmd"), Number(-0.0001, 2))
	w.Row(Text("a-b;=2"), Number(math.NaN(), 2))
	w.Row(Text(`Zoë, "Z"`), Int(-3))
	const want = "id,'=value\n'=1+1,-2.35\n' @cmd,0\na-b;'=2,\n\"Zoë, \"\"Z\"\"\",-3\n"
	if err := w.Flush(); err != nil || out.String() != want {
		t.Errorf("got %q, %v\nwant %q", out.String(), err, want)
	}
}
