"""Words and marks in cells that mean something, in English and Thai."""

import re

from data.importer.words import plain


def _set(words: str) -> frozenset[str]:
    return frozenset(map(plain, words.split()))


def _sign(pattern: str) -> re.Pattern[str]:
    return re.compile(plain(pattern))


YES = _set("yes y true t 1 ok allowed allow open on ja oui ✓ ✔ ☑ ใช่ ได้ อนุญาต จริง เปิด")
NO = _set("no n false f 0 notallowed forbidden off nein non ✗ ✘ ไม่ ไม่ใช่ ไม่ได้ ไม่อนุญาต ห้าม เท็จ")
SHUT = _set("closed blocked ปิด")
DASHES = _set("- -- – —")
NOTHING = DASHES | _set("n/a na none null ไม่มี ไม่ระบุ")
UNLIMITED = _set("unlimited nolimit any asneeded asmanyasneeded ∞ ไม่จำกัด")
DITTO = _set(
    """ " "" '' ” “ „ ″ ʺ 〃 ,, ’’ -"- --"-- -”- -〃- -do- do. ditto asabove sameasabove เหมือนข้างบน เช่นเดียวกัน"""
)

# Under a count these might mean "as last week", so they are ditto marks only for a farm's name and place.
SAME = _set("same samefarm idem ↑ ฟาร์มเดียวกัน เหมือนกัน ที่เดียวกัน")
UNKNOWN = _set("? ?? ??? unknown tbc tbd tba pending ไม่ทราบ รอ รอพิกัด ยังไม่มี")
AT_ONCE = _set("now ready readynow asap any anyday anytime ทันที พร้อม พร้อมแล้ว")

TOTAL = _sign(r"^(grand |sub[ -]?)?(totals?|sum)\b|\b(sub)?total$|^(ยอด|ผล)?รวม(ทั้งหมด|ทั้งสิ้น|ย่อย)?|^ทั้งหมด| รวม$")
# "Total Poultry" may be a farm, but these are not.
SURELY_TOTAL = _sign(
    r"^(grand |sub[ -]?)total\b|\b(sub)?total$|^totals? ?([:(]|(of|for|birds|demand|all)\b)|^(ยอดรวม|ผลรวม|รวมทั้ง)"
)
SUMMARY = _sign(r"average|avg|mean|difference|balance|surplus|shortfall|shortage|(ค่า)?เฉลี่ย|ผลต่าง|ส่วนต่าง|(ยอด)?คงเหลือ")
NOTE = _sign(r"\s*(\*|#|(notes?|remarks?|source|n\.?b)\b|หมายเหตุ|ที่มา)")
LISTED = _sign(r"\s*(\d{1,2}[.)]\s*[^\d\s]|[-•]\s)")
CANCELLED = _sign(
    r"cancel|postponed|on hold|do not (ship|deliver|send|use)|ยกเลิก|เลื่อน|ระงับ|งดส่ง|งดรับ|"
    r"^ *(closed|inactive|not (active|ready|available)|unavailable|(in )?quarantined?|sold|(in|under) repair|"
    r"broken( down)?|out of service|ปิด|ไม่พร้อม|กักกัน|ขายแล้ว|เสีย|ซ่อม)[ .!]*$"
)
# Headers under which a No takes the row out of the plan.
IN_PLAY = _sign(
    r"(is )?(active|included?|use|in (use|service)|ship|plan|ready|confirmed|open|status|ใช้งาน|สถานะ|พร้อม)\??"
)
HOUSE_LABEL = re.compile(
    r"(house|shed|barn|pen|h|โรงเรือน(ที่)?|เล้า(ที่)?|หลังที่)\.? ?(no\.? ?|#)?(?P<label>\d{1,3}[a-z]?|(?<= )[a-z])"
)
BIRDS = _sign(r"bird|pullet|\bhens?\b|chick|\bheads?\b|ไก่|ตัว")
DEPOT = _sign(r"\s*(depot|garage|yard|base|อู่|อู่รถ)\s*")
DUMMY = _sign(r"dummy\b.*|.*(สมมติ|เทียม)")  # the farm with which a textbook balances its tableau
# The margins of a tableau.
SUPPLY = _sign(
    r"(total )?(supply|supplies|availab(le|ility)|capacity|stock|birds( available)?|อุปทาน|ปริมาณที่มี|"
    r"จำนวนไก่(สาว)?)( ?\(.*\))?"
)
DEMAND = _sign(r"(total )?(demands?|require(d|ments?)|need(s|ed)?|orders?|อุปสงค์|ความต้องการ)( ?\(.*\))?")
