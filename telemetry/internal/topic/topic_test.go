package topic

import "testing"

func TestMatch(t *testing.T) {
	const no = "no match"
	for _, c := range [][3]string{
		{"a/b", "a/b", ""}, {"a/b", "a", no}, {"a", "a/b", no}, {"a", "a/", no},
		{"a/+/c", "a/b/c", "b"}, {"a/+/c", "a//c", ""}, {"a/+", "a", no}, {"a/+", "a/b/c", no},
		{"a/+/+", "a/jane/phone", "jane-phone"},
		{"a/#", "a", ""}, {"a/#", "a/b/c", "b-c"}, {"+/b/#", "a/b/c", "a-c"}, {"a/#", "b/a", no},
	} {
		got, ok := Match(c[0], c[1])
		if !ok {
			got = no
		}
		if got != c[2] {
			t.Errorf("%s on %s: got %q, want %q", c[0], c[1], got, c[2])
		}
	}
}
