package chart

import (
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// pdfCanvas draws a text as outlines if it is not plain ASCII, which is all that the library encodes rightly.
type pdfCanvas struct{ *vgpdf.Canvas }

// FillString implements vg.Canvas.
func (c pdfCanvas) FillString(face font.Face, at vg.Point, line string) {
	if !strings.ContainsFunc(line, func(r rune) bool { return r > unicode.MaxASCII }) {
		c.Canvas.FillString(face, at, line)
		return
	}
	for _, r := range line {
		if outline := glyphOutline(face, r, at); len(outline) > 0 {
			c.Fill(outline)
		}
		at.X += face.Width(string(r))
	}
}

func glyphOutline(face font.Face, r rune, at vg.Point) (outline vg.Path) {
	const unitsPerEm = 1 << 16
	// The typesetter has let through only letters that the built-in font has.
	glyph, _ := face.Face.GlyphIndex(nil, r)
	segments, _ := face.Face.LoadGlyph(nil, glyph, unitsPerEm, nil)
	place := func(p fixed.Point26_6) vg.Point {
		return at.Add(vg.Point{X: vg.Length(p.X), Y: -vg.Length(p.Y)}.Scale(face.Font.Size / unitsPerEm))
	}
	var pen vg.Point
	for _, s := range segments {
		a, b, c := place(s.Args[0]), place(s.Args[1]), place(s.Args[2])
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			outline.Move(a)
			pen = a
		case sfnt.SegmentOpLineTo:
			outline.Line(a)
			pen = a
		case sfnt.SegmentOpQuadTo:
			addQuadratic(&outline, pen, a, b)
			pen = b
		case sfnt.SegmentOpCubeTo:
			outline.CubeTo(a, b, c)
			pen = c
		}
	}
	return outline
}

// addQuadratic adds it as a cubic curve, since PDF has no other.
func addQuadratic(path *vg.Path, from, control, to vg.Point) {
	path.CubeTo(from.Add(control.Scale(2)).Scale(1.0/3), to.Add(control.Scale(2)).Scale(1.0/3), to)
}
