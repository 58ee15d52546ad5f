"""How the admin writes every date and time. The site's own sentences write dates the same way."""

DATE_FORMAT = "F j, Y"
DATETIME_FORMAT = "F j, Y, H:i T"
