package radio

import (
	"math"
	"testing"
)

func TestBlurIsTheMeanUnderATriangle(t *testing.T) {
	for _, c := range []Curve{{{4, 0}, {4.25, 0.3}, {7.5, 0.9}, {10, 0.9}, {20, 2.7}}, {{6, 1}}} {
		for _, widthDB := range []float64{3, 0.6} {
			blurred := c.Blur(widthDB)
			for snrDB := -5.0; snrDB < 30; snrDB += 0.173 {
				var sum, weights float64
				for x := -0.9995; x < 1; x += 0.001 {
					sum += (1 - math.Abs(x)) * c.At(snrDB+x*widthDB)
					weights += 1 - math.Abs(x)
				}
				got, slope := blurred.At(math.Pow(10, snrDB/10))
				if math.Abs(got-sum/weights) > 0.015 || slope < -1e-6 {
					t.Fatalf("%v under %v dB at %v dB: %v with slope %v, not %v", c, widthDB, snrDB, got, slope, sum/weights)
				}
			}
		}
	}
}

func TestAMarginOnlyLowersTheFootOfACurve(t *testing.T) {
	c := Curve{{0, 0}, {4, 0}, {5, 0.6}, {20, 2.7}}
	kept := c.WithMargin(3)
	for snrDB := -5.0; snrDB < 30; snrDB += 0.1 {
		got, whole := kept.At(snrDB), c.At(snrDB)
		if got > whole+1e-12 || snrDB <= 7 && got != 0 || snrDB >= 8.5 && got < whole-1e-12 {
			t.Fatalf("%v at %v dB, where the modem gives %v", got, snrDB, whole)
		}
	}
}
