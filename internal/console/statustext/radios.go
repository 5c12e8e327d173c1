package statustext

import (
	"fmt"
	"strings"

	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

func measured(radios []view.Radio) string {
	parts := make([]string, len(radios))
	for i, r := range radios {
		carried := "unknown"
		if r.MeasuredMbps != nil {
			carried = fmt.Sprintf("%.1f", *r.MeasuredMbps)
		}
		parts[i] = fmt.Sprintf("%s %s of %.1f", r.ID, carried, r.PromisedMbps)
	}
	return strings.Join(parts, ", ") + " Mbit/s promised"
}
