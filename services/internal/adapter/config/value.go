package config

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nkeys"
)

// Each function here returns a reader that checks a setting's text and stores
// its value. Those for URLs and tokens never repeat the text, which may hold a
// secret.

func anyText(into *string) func(string) error {
	return func(text string) error {
		*into = text
		return nil
	}
}

func required(into *string) func(string) error {
	return func(text string) error {
		*into = text
		if text == "" {
			return errors.New("must not be empty")
		}
		return nil
	}
}

func secret(into *string) func(string) error {
	return func(text string) error {
		*into = text
		if strings.ContainsFunc(text, func(r rune) bool { return r <= ' ' || r > '~' }) {
			return errors.New("a token must be printable ASCII with no spaces, to fit in an HTTP header")
		}
		return nil
	}
}

func accountSeed(into *string) func(string) error {
	return func(text string) error {
		*into = text
		if text == "" {
			return nil
		}
		kind, _, err := nkeys.DecodeSeed([]byte(text))
		if err != nil || kind != nkeys.PrefixByteAccount {
			return errors.New(`is not the seed of a NATS account key, which starts with "SA"`)
		}
		return nil
	}
}

func oneOf(into *string, choices ...string) func(string) error {
	return func(text string) error {
		*into = strings.ToLower(text)
		if !slices.Contains(choices, *into) {
			return fmt.Errorf("%.60q is not one of %s", text, strings.Join(choices, ", "))
		}
		return nil
	}
}

func level(into *slog.Level) func(string) error {
	return func(text string) error {
		if err := oneOf(&text, "debug", "info", "warn", "error")(text); err != nil {
			return err
		}
		return into.UnmarshalText([]byte(text))
	}
}

func logFormat(isJSON *bool) func(string) error {
	return func(text string) error {
		err := oneOf(&text, "text", "json")(text)
		*isJSON = text == "json"
		return err
	}
}

func whole(into *int, least, most int) func(string) error {
	return func(text string) (err error) {
		*into, err = strconv.Atoi(text)
		if err != nil || *into < least || *into > most {
			return fmt.Errorf("%.60q is not a whole number from %d to %d", text, least, most)
		}
		return nil
	}
}

func number(into *float64, least, most float64) func(string) error {
	return func(text string) (err error) {
		*into, err = strconv.ParseFloat(text, 64)
		within := *into >= least && *into <= most // false for NaN
		if err != nil || !within {
			return fmt.Errorf("%.60q is not a number from %g to %g", text, least, most)
		}
		return nil
	}
}

func duration(into *time.Duration) func(string) error {
	return func(text string) (err error) {
		*into, err = time.ParseDuration(text)
		if err != nil || *into <= 0 {
			return fmt.Errorf("%.60q is not a positive duration with a unit, such as 10s or 2m", text)
		}
		return nil
	}
}

var (
	sizePattern = regexp.MustCompile(`^(\d{1,13}(?:\.\d+)?) ?([a-z]*)$`)
	sizeUnits   = map[string]float64{
		"":    1,
		"b":   1,
		"kb":  1e3,
		"mb":  1e6,
		"gb":  1e9,
		"tb":  1e12,
		"kib": 1 << 10,
		"mib": 1 << 20,
		"gib": 1 << 30,
		"tib": 1 << 40,
	}
)

func size(into *int64, least int64) func(string) error {
	return func(text string) error {
		var bytes float64
		if m := sizePattern.FindStringSubmatch(strings.ToLower(text)); m != nil {
			number, _ := strconv.ParseFloat(m[1], 64) // the pattern admits only numbers
			bytes = number * sizeUnits[m[2]]
		}
		if bytes < float64(least) || bytes > 1<<50 {
			return fmt.Errorf("%.60q is not a size of at least %d bytes, such as 512MiB or 4GiB", text, least)
		}
		*into = int64(bytes)
		return nil
	}
}

func address(into *string) func(string) error {
	return func(text string) error {
		*into = text
		if text == "" {
			return nil
		}
		_, port, err := net.SplitHostPort(text)
		if err == nil {
			_, err = strconv.ParseUint(port, 10, 16)
		}
		if err != nil {
			return fmt.Errorf("%.60q is not a host and port, such as 127.0.0.1:8080", text)
		}
		return nil
	}
}

// oneURL takes a bare host:port to have the first of the schemes.
func oneURL(into *string, schemes ...string) func(string) error {
	return func(text string) error {
		if text != "" && !strings.Contains(text, "://") {
			text = schemes[0] + "://" + text
		}
		*into = text
		if text == "" {
			return nil
		}
		u, err := url.Parse(text)
		if err != nil || !slices.Contains(schemes, u.Scheme) || u.Host == "" && u.Scheme != "unix" {
			return fmt.Errorf(
				"is not a URL of the form %s://HOST:PORT (schemes: %s); percent-encode any password in it",
				schemes[0], strings.Join(schemes, ", "))
		}
		return nil
	}
}

// urls reads a list with commas between.
func urls(into *string, schemes ...string) func(string) error {
	return func(text string) error {
		list := strings.Split(text, ",")
		for i, item := range list {
			if err := oneURL(&list[i], schemes...)(strings.TrimSpace(item)); err != nil {
				return err
			}
		}
		*into = strings.Join(slices.DeleteFunc(list, func(u string) bool { return u == "" }), ",")
		return nil
	}
}

// tileURL checks a template with each of its placeholders filled in.
func tileURL(into *string) func(string) error {
	return func(text string) error {
		*into = text
		if text != "" && (!strings.Contains(text, "://") || !strings.Contains(text, "{z}")) {
			return errors.New("is not of the form https://HOST/{z}/{x}/{y}.png")
		}
		return oneURL(new(string), "https", "http")(strings.NewReplacer("{", "", "}", "").Replace(text))
	}
}
