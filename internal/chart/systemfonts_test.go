package chart

import (
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"
)

func TestTheComputersFontsSetOtherScripts(t *testing.T) {
	fonts := loadSystemFonts()
	if !fonts.has('ح') || !fonts.has('ח') {
		const missing = "no font of this computer has Arabic and Hebrew letters, as DejaVu Sans does"
		if os.Getenv("CI") == "true" {
			t.Fatal(missing)
		}
		t.Skip(missing)
	}
	var order []int
	for _, run := range fonts.shape([]rune(keepFiguresRight("d אב عم 12, 80"))) {
		for _, glyph := range run.Glyphs {
			order = append(order, glyph.TextIndex())
		}
	}
	if !slices.Equal(order[:10], []int{0, 1, 8, 9, 7, 6, 5, 4, 3, 2}) || !slices.IsSorted(order[10:]) {
		t.Errorf("from the left, the letters are %v", order)
	}

	setter := newTypesetter(PNG)
	style := lettering(setter, 10, Ink)
	style.XAlign = draw.XRight
	var canvas recorder.Canvas
	setter.Draw(&canvas, "חיפה", style, vg.Point{X: 100})
	left, right := vg.Length(math.Inf(1)), vg.Length(math.Inf(-1))
	for _, action := range canvas.Actions {
		if fill, ok := action.(*recorder.Fill); ok {
			left, right = min(left, fill.Path[0].Pos.X), max(right, fill.Path[0].Pos.X)
		}
	}
	if width := style.Width("חיפה"); setter.usedStandIn || left < 100-width || left > 107-width || right > 100 || right < 93 {
		t.Errorf("a name of width %v that ends at 100 has letters from %v to %v", width, left, right)
	}
	if setter.shown("\U000F1234", style.Font) != "□" {
		t.Error("a letter that no font has is not marked")
	}
}
