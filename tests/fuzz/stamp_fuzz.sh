#!/bin/sh
# Writes seeds for stamp_fuzz.c into the directory $1: each line twice, after its format if any.
set -eu

number=0
while IFS='|' read -r line format; do
    number=$((number + 1))
    printf '\377%s%s\n%s\n  at x\n' "${format:+%$format
}" "$line" "$line" >"$1/$number"
done <<'END'
2026-03-09T10:05:07.123+01:00 x
[2026-04-05 01:45:07,123 UTC] x
2026/10/04 02:15:07
Mar  9 10:35:07 pm x
1.2.3.4 - - [09/Mar/2026:10:05:07 +0000] x
Mon Mar 09 10:05:07.123456 CET 2026
09-Mar-2026 10:05:07.123 09 Mar 2026 10:05:07
Mar 09, 2026 10:05:07 AM
I0309 10:05:07.123456
02-29 10:05:07.123 09.03.2026 10:05:07
app_20260309T100507Z
3/19/2026 10:05:07 PM
03/09/2026 22:05:07
17/06/09 20:10:40
1773050707.123 x
type=X msg=audit(1773050707.123:4): ts=1773050707123
{"a":[{"t":"\""}],"t":{"$date":"2026-03-09T10:05:07Z"},"ts":1773050707123456}
level=info date=x time="2026-03-09 10:05:07"
2026-07-19 12:05:07:585 p.m. CEST [4] x
CET 19-Mar-26 11:05 (UTC+1)
 INFO 2021 Mar 19 10:05:07 Europe/Berlin x
[812:944:0319/100507.123456:ERROR] 260319 100507
[1.7739147079944808e+09] @4000000069bbca5d077a9e94
<189>date=2026-03-19 time=10:05:07 tz="+0100"
web {"instant":{"epochSecond":1773914707,"nanoOfSecond":6},"eventTime":"2026\/03\/19 10:05"}
10:05:07 TokenError: expired at '2025-01-01T00:00:00Z'
x 081109 203615 1|%y%m%d %H%M%S
- 1117838570.5 x|%s.%f
Monday  9 March 2026 1:05:07 pm +0100 UTC|%A %e %B %Y %r %z %Z
2026 068 10:5|%C%y %j %R
END
