package chart

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

const (
	mostNameLetters = 20
	// standIn takes the place of a letter that cannot be drawn.
	standIn     = '□'
	standInNote = "□ is a letter that no font of this computer has"
)

// ShortName cuts the middle out of a long name, unless it would then look like one of the others.
func ShortName(name string, all []string) string {
	short := withoutMiddle(name)
	if slices.ContainsFunc(all, func(other string) bool { return other != name && withoutMiddle(other) == short }) {
		return name
	}
	return short
}

func withoutMiddle(name string) string {
	letters := []rune(name)
	if len(letters) <= mostNameLetters {
		return name
	}
	return string(letters[:mostNameLetters/2-1]) + "…" + string(letters[len(letters)-mostNameLetters/2:])
}

// typesetter sets users' text on one line. The built-in font has Latin, Greek and Cyrillic letters.
type typesetter struct {
	text.Handler
	// viewerFonts is true where the file holds text, which its viewer draws in any script.
	viewerFonts bool
	// systemFonts is called only for a letter that is not built in.
	systemFonts func() *systemFonts
	usedStandIn bool
}

func newTypesetter(format Format) *typesetter {
	return &typesetter{Handler: plot.DefaultTextHandler, viewerFonts: format == SVG, systemFonts: loadSystemFonts}
}

func readsFromRight(r rune) bool {
	return unicode.In(r, unicode.Arabic, unicode.Hebrew, unicode.Syriac, unicode.Thaana, unicode.Nko)
}

// builtIn is false for Hebrew too, which the font has but the library would set backwards.
func (t *typesetter) builtIn(r rune, f font.Font) bool {
	glyph, err := t.Cache().Lookup(f, f.Size).Face.GlyphIndex(nil, r)
	return err == nil && glyph != 0 && !readsFromRight(r)
}

// Lines implements text.Handler.
func (*typesetter) Lines(line string) []string { return []string{line} }

// shown leaves no control character, since one would make an SVG unreadable.
func (t *typesetter) shown(line string, f font.Font) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Noncharacter_Code_Point):
			return '?'
		case !t.viewerFonts && !t.builtIn(r, f) && !t.systemFonts().has(r):
			t.usedStandIn = true
			return standIn
		}
		return r
	}, line)
}

// needsSystemFonts is for a line that has been through shown.
func (t *typesetter) needsSystemFonts(line string, f font.Font) bool {
	return !t.viewerFonts && strings.ContainsFunc(line, func(r rune) bool { return !t.builtIn(r, f) })
}

// keepFiguresRight puts a mark after a name that reads from the right, so that a figure that follows it stays on its right.
func keepFiguresRight(line string) string {
	if strings.ContainsFunc(line, readsFromRight) {
		return strings.ReplaceAll(line, ", ", "\u200e, ")
	}
	return line
}

// Box implements text.Handler. It guesses the width of letters that the viewer's fonts will draw.
func (t *typesetter) Box(line string, f font.Font) (across, height, depth vg.Length) {
	line = t.shown(line, f)
	if t.needsSystemFonts(line, f) {
		_, height, depth = t.Handler.Box("", f)
		_, across = t.systemFonts().set(keepFiguresRight(line), f.Size, vg.Point{})
		return across, height, depth
	}
	var guessedEm vg.Length
	measurable := strings.Map(func(r rune) rune {
		switch kind := width.LookupRune(r).Kind(); {
		case t.builtIn(r, f):
			return r
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			guessedEm += 1.05
		case !unicode.In(r, unicode.Mn, unicode.Cf):
			guessedEm += 0.7
		}
		return -1
	}, line)
	across, height, depth = t.Handler.Box(measurable, f)
	return across + guessedEm*f.Size, height, depth
}

// Draw implements text.Handler.
func (t *typesetter) Draw(c vg.Canvas, line string, style text.Style, at vg.Point) {
	line = keepFiguresRight(t.shown(line, style.Font))
	if t.needsSystemFonts(line, style.Font) {
		_, across := t.systemFonts().set(line, style.Font.Size, vg.Point{})
		builtInAcross, _, _ := t.Handler.Box(line, style.Font)
		c = systemFontCanvas{c, t.systemFonts(), vg.Length(style.XAlign) * (across - builtInAcross)}
	}
	t.Handler.Draw(c, line, style, at)
}
