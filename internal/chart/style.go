// Package chart draws the project's plots in one style, which reads in grey and with colour blindness.
package chart

import (
	"image/color"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The palette is Okabe and Ito's, without its yellow, which vanishes on white.
var (
	Blue       = color.NRGBA{0x00, 0x72, 0xb2, 0xff}
	Orange     = color.NRGBA{0xe6, 0x9f, 0x00, 0xff}
	Green      = color.NRGBA{0x00, 0x9e, 0x73, 0xff}
	Vermillion = color.NRGBA{0xd5, 0x5e, 0x00, 0xff}
	Purple     = color.NRGBA{0xcc, 0x79, 0xa7, 0xff}
	Sky        = color.NRGBA{0x56, 0xb4, 0xe9, 0xff}
	Ink        = color.NRGBA{0x22, 0x22, 0x22, 0xff}
	Grey       = color.NRGBA{0x66, 0x66, 0x66, 0xff}

	faint = color.NRGBA{0xe6, 0xe6, 0xe6, 0xff}
)

// Color returns the colour of the i-th series.
func Color(i int) color.NRGBA {
	palette := []color.NRGBA{Blue, Orange, Green, Purple, Sky, Vermillion, Grey}
	return palette[i%len(palette)]
}

// Stroke returns the line of the i-th series. Like mark, it tells series apart without colour.
func Stroke(i int) draw.LineStyle {
	dashes := [][]vg.Length{nil, {6, 3}, {2, 2}, {8, 3, 2, 3}}
	return draw.LineStyle{Color: Color(i), Width: 1.6, Dashes: dashes[i%len(dashes)]}
}

func mark(i int) draw.GlyphStyle {
	shapes := []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, boldGlyph{}, boldGlyph{cross: true}}
	return draw.GlyphStyle{Color: Color(i), Radius: 2.8, Shape: shapes[i%len(shapes)]}
}

func lettering(setter text.Handler, size vg.Length, ink color.Color) text.Style {
	return text.Style{
		Color: ink, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: setter,
	}
}

func translucent(c color.NRGBA, alpha uint8) color.NRGBA {
	c.A = alpha
	return c
}
