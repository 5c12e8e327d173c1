// Package browser tests the console's page in real Chromium: against the built demo, and against a
// scripted station for what the demo cannot show.
package browser
