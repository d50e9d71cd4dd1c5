"""`python -m data.language [CODE...]` brings the catalogues up to date with the source, or starts new ones."""

import sys

from babel import localedata

from data.language.catalogues import ENGLISH, LANGUAGES, is_translated
from data.language.extraction import updated, write_catalogue

for code in sys.argv[1:] or LANGUAGES[1:]:
    if code == ENGLISH or not localedata.exists(code):
        sys.exit(f"{code!r} is no language to translate into. Give a code such as th, vi or pt_BR.")
    catalogue = updated(code)
    write_catalogue(code, catalogue)
    missing = sum(not is_translated(message) for message in catalogue if message.id)
    print(f"{code}.po: {len(catalogue):,} texts, {missing:,} still to translate")
