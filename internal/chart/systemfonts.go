package chart

import (
	"io"
	"log"
	"os"
	"slices"
	"sync"
	"unicode"

	"github.com/go-text/typesetting/di"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/fontscan"
	"github.com/go-text/typesetting/language"
	"github.com/go-text/typesetting/shaping"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// shapingEm is the size at which lines are shaped, large enough that rounding does not show.
const shapingEm = 1000

// systemFonts sets what the built-in font cannot with this computer's fonts. A nil one has no letter.
type systemFonts struct {
	mu    sync.Mutex
	faces *fontscan.FontMap
}

// loadSystemFonts returns nil on a computer without fonts. The library's index of them is not kept.
var loadSystemFonts = sync.OnceValue(func() *systemFonts {
	faces := fontscan.NewFontMap(log.New(io.Discard, "", 0))
	index, err := os.MkdirTemp("", "dbsd-fonts")
	if err != nil {
		return nil
	}
	defer os.RemoveAll(index)
	if faces.UseSystemFonts(index) != nil {
		return nil
	}
	faces.SetQuery(fontscan.Query{Families: []string{"Liberation Sans", fontscan.SansSerif}})
	return &systemFonts{faces: faces}
})

// has is false for a letter that is only a picture, as most emoji are.
func (s *systemFonts) has(r rune) bool {
	if s == nil {
		return false
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.faces.SetScript(language.LookupScript(r))
	face := s.faces.ResolveFace(r)
	if face == nil {
		return false
	}
	glyph, mapped := face.NominalGlyph(r)
	_, outlined := face.GlyphDataOutline(glyph)
	return mapped && outlined
}

// set returns the outline of each letter of a line that begins at a point, and the line's width.
func (s *systemFonts) set(line string, size vg.Length, at vg.Point) (letters []vg.Path, width vg.Length) {
	s.mu.Lock()
	defer s.mu.Unlock()
	length := func(units fixed.Int26_6) vg.Length { return size * vg.Length(units) / vg.Length(fixed.I(shapingEm)) }
	for _, run := range s.shape([]rune(line)) {
		for _, glyph := range run.Glyphs {
			outline, _ := run.Face.GlyphDataOutline(glyph.GlyphID) // a space has none
			origin := at.Add(vg.Point{X: width + length(glyph.XOffset), Y: length(glyph.YOffset)})
			if len(outline.Segments) > 0 {
				letters = append(letters, pathOf(outline.Segments, origin, size/vg.Length(run.Face.Upem())))
			}
			width += length(glyph.Advance)
		}
	}
	return letters, width
}

// shape returns the runs of one font and direction, from left to right.
func (s *systemFonts) shape(line []rune) (runs []shaping.Output) {
	var segmenter shaping.Segmenter
	var shaper shaping.HarfbuzzShaper
	// Runs that read from the right are put before one another, and so is a number that follows one.
	next := 0
	for _, part := range segmenter.Split(shaping.Input{Text: line, RunEnd: len(line), Direction: di.DirectionLTR, Size: fixed.I(shapingEm)}, s.faces) {
		if part.Direction.Progression() == di.TowardTopLeft {
			runs = slices.Insert(runs, next, shaper.Shape(part))
			continue
		}
		number := part
		for next < len(runs) && part.RunStart < part.RunEnd && unicode.IsDigit(line[part.RunStart]) {
			part.RunStart++
		}
		number.RunEnd = part.RunStart
		if number.RunStart < number.RunEnd {
			runs = slices.Insert(runs, next, shaper.Shape(number))
		}
		if part.RunStart < part.RunEnd {
			runs = append(runs, shaper.Shape(part))
			next = len(runs)
		}
	}
	return runs
}

func pathOf(segments []opentype.Segment, origin vg.Point, scale vg.Length) (path vg.Path) {
	var pen vg.Point
	for _, s := range segments {
		var points []vg.Point
		for _, p := range s.ArgsSlice() {
			points = append(points, origin.Add(vg.Point{X: vg.Length(p.X), Y: vg.Length(p.Y)}.Scale(scale)))
		}
		switch s.Op {
		case opentype.SegmentOpMoveTo:
			path.Move(points[0])
		case opentype.SegmentOpLineTo:
			path.Line(points[0])
		case opentype.SegmentOpQuadTo:
			addQuadratic(&path, pen, points[0], points[1])
		case opentype.SegmentOpCubeTo:
			path.CubeTo(points[0], points[1], points[2])
		}
		pen = points[len(points)-1]
	}
	return path
}

// systemFontCanvas draws a text as outlines from the computer's fonts.
type systemFontCanvas struct {
	vg.Canvas
	fonts *systemFonts
	// shift mends the alignment, which the library works out with the built-in font's width.
	shift vg.Length
}

// FillString implements vg.Canvas.
func (c systemFontCanvas) FillString(face font.Face, at vg.Point, line string) {
	letters, _ := c.fonts.set(line, face.Font.Size, at.Add(vg.Point{X: c.shift}))
	for _, letter := range letters {
		c.Fill(letter)
	}
}
