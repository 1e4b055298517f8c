# Stamps, WHEN and the calendar.
