package modem

import "testing"

func TestParse(t *testing.T) {
	for _, c := range []struct {
		lte, nr, rate string
		want          reading
	}{
		{"-96.00", "--", "5", reading{true, -96}},
		{"-96,50", "--", "5", reading{true, -96.5}},
		{"--", "-101.00", "5", reading{true, -101}},
		{"-90.00", "-101.00", "5", reading{true, -90}},
		{"-90.00", "-32768.00", "5", reading{true, -90}},
		{"--", "--", "0", reading{}},
		{"NaN", "0.00", "--", reading{}},
	} {
		got, err := parse([]byte(`{"modem":{"signal":{"5g":{"rsrp":"` + c.nr + `"},"lte":{"rsrp":"` + c.lte + `"},"refresh":{"rate":"` + c.rate + `"}}}}`))
		if err != nil || got != c.want {
			t.Errorf("%+v gives %+v, %v", c, got, err)
		}
	}
	for _, output := range []string{"", "error", "{}", `{"modem":{}}`} {
		if _, err := parse([]byte(output)); err == nil {
			t.Errorf("%q is taken for a report", output)
		}
	}
}
