package chart

import (
	"bytes"
	"encoding/xml"
	"testing"
)

func TestShortNamesStayApart(t *testing.T) {
	all := []string{"d1", "mountain-rescue-hexacopter-01", "mountain-rescue-A-hexacopter", "mountain-rescue-B-hexacopter"}
	for i, want := range []string{"d1", "mountain-…acopter-01", all[2], all[3]} {
		if got := ShortName(all[i], all); got != want {
			t.Errorf("%s becomes %s, want %s", all[i], got, want)
		}
	}
}

func TestOnlyLettersThatCannotBeDrawnAreReplaced(t *testing.T) {
	const name = "Zoë Київ Αθήνα 東京 חיפה\x1b"
	for format, want := range map[Format]string{SVG: "Zoë Київ Αθήνα 東京 חיפה?", PNG: "Zoë Київ Αθήνα □□ □□□□?", PDF: "Zoë Київ Αθήνα □□ □□□□?"} {
		setter := newTypesetter(format)
		setter.systemFonts = func() *systemFonts { return nil }
		if got := setter.shown(name, lettering(setter, 9, Ink).Font); got != want || setter.usedStandIn != (format != SVG) {
			t.Errorf("%s shows %q, with the note %v", format, got, setter.usedStandIn)
		}
	}
}

func TestAnSVGHasRoomForWideLettersAndStaysXML(t *testing.T) {
	if got := lettering(newTypesetter(SVG), 10, Ink).Width("東京都"); got < 30 {
		t.Errorf("three letters of 10 points get %v", got)
	}
	image, err := Single(New("a\x1b\x00\uffff\xff\nعمّان, 80 m", "x", "y")).Render(SVG)
	if err != nil || !bytes.Contains(image, []byte("عمّان\u200e, 80 m")) {
		t.Errorf("%v:\n%s", err, image)
	}
	if err := xml.Unmarshal(image, new(struct{})); err != nil {
		t.Error(err)
	}
}
