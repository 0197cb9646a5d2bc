"""What columns are usually called, in English, Turkish and German."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

_WORDS = {
    "id": "id code key geoid kod kodu kimlik no schluessel schlussel kennung kennziffer nummer nr ags raumid",
    "row": "fid objectid oid ogcfid gid rowid row rownumber index idx sira sirano sn lfdnr laufendenummer "
    "cartodbid field unnamed",
    "geometry": "shape geom geometry wkt thegeom starea stlength perimeter aland awater",
    "name": "name label nm ad adi isim ismi bezeichnung",
    "place": "neighbourhood neighborhood mahalle mahalleadi ward ortsteil stadtteil gemeinde",
    "locality": "village parish town suburb locality settlement community district quarter koy semt ilce "
    "dorf ort bezirk wd",
    "lon": "lon long lng longitude boylam laenge lange laengengrad langengrad",
    "lat": "lat latitude enlem breite breitengrad",
    "x": "x easting eastings xcoord rechtswert ostwert saga",
    "y": "y northing northings ycoord hochwert nordwert yukari",
    "population": "population pop people persons residents inhabitants totalpopulation allages nufus "
    "toplamnufus nufusu einwohner einwohnerzahl bevoelkerung bevolkerung ew ee",
    "total": "total totals totale totaal totalt grandtotal sum toplam geneltoplam gesamt "
    "insgesamt summe gesamtsumme zusammen",
    "capacity": "maxgps",
    "room": "capacity kapasite kapazitaet kapazitat",
    "doctors": "gps doctors hekim hekimsayisi birimsayisi aerzte arzte",
    "doctor": "gp gps doctor doctors physicians hekim hekimi doktor aerzte arzte hausaerzte hausarzte",
    "fte": "fte wte vzae vza vollzeit tze",
    "patients": "patient patients list listsize hasta hastasayisi patienten patientenzahl",
    "registered": "registered registrations kayitli nufus",
    "derived": "rank score decile quintile index density dichte yogunluk yogunlugu margin moe median "
    "share anteil quote oran pc perc prop proportion mean average avg weighted per rate ratio "
    "percent pct percentage max new ortalama basina yuzde orani gewichtet pro je prozent",
    "unit": "unit unitid from fromid origin originid source birim nereden kaynak von einheit start",
    "site": "site siteid to toid destination destinationid target konum nereye hedef nach ziel standort",
    "practice": "practice practiceid practicecode centre center surgery asm merkez praxis",
    "share": "share percent percentage yuzde prozent patients weight pay oran hasta hastasayisi "
    "anteil patienten",
    "distance": "distance dist cost time traveltime duration mesafe uzaklik sure entfernung distanz fahrzeit "
    "reisezeit zeit dauer",
    "period": "period year donem yil periode jahr periodo annee",
    "group": "group agegroup age grup yasgrubu yas gruppe altersgruppe alter edad eta idade leeftijd",
    "date": "date time month quarter tarih ay datum stichtag zeit",
    "sex": "sex gender cinsiyet geschlecht sexo sexe sesso geslacht",
    "others": "household households hh hhs dwellings housing homes houses owned rented tenure families "
    "detached terraced flats bedrooms vacant mortgage accommodation vehicles "
    "businesses jobs cars hane hanehalki konut isyeri wohnungen gebaude betriebe hogares viviendas "
    "menages logements famiglie huishoudens",
    "people": "popn totpop poptot totalpop mye kisi personen einw gesamtbevolkerung gesamtbevoelkerung "
    "wohnbevolkerung wohnbevoelkerung bev ewz bevolkerungsstand bevoelkerungsstand einwohnerinnen "
    "einwohnerinnenundeinwohner populationsize populatio toplamnuf poblacion habitantes personas populacao "
    "habitants pmun popolazione abitanti residenti inwoners bevolking befolkning befolkningen folkmangd "
    "folkemengde folketal invanare innbyggere indbyggere vaesto vakiluku asukkaita ludnosc ludnosci "
    "mieszkancy mieszkancow obyvatel obyvatelstvo obyvatelov nepesseg lakossag populatie populatia "
    "stanovnika stanovnistvo население населення πληθυσμος",
    "filler": "all ages age sex sexes both usual usually resident estimate estimates estimated est mid "
    "year count number no num of the in at on tot t p census categories category measures "
    "value variable type residence mahalle mahallesi koy genel yerlesik adnks sayisi sayi yili zahl "
    "anzahl der am stand ges mit hauptwohnsitz hauptwohnung d de del la di da do numero nombre residente "
    "residentes municipale legale aantal antal antall liczba pocet ogolem celkem численность μονιμος "
    "todas todos las los edades tous tutte alle gore adrese dayali kayit sistemi",
    "age": "age aged ages year years yrs yas yasi jahre jahren alter anos ans anni jaar edad eta idade",
    "band": "to and or over under plus older younger less more than below above lt le ge gt y a u e p "
    "t m f w male males female females men women all ve uzeri ustu alti erkek kadin bis unter "
    "und ab uber ueber aelter mehr mannlich maennlich weiblich than yukari de mas menos o ou et moins "
    "piu oltre meno di fino mais of ouder jonger dan tot en hombres mujeres hommes femmes maschi femmine "
    "mannen vrouwen homens mulheres",
    "count": "observation obsvalue estimate number frequency",
    "value": "value count deger sayi wert anzahl",
}
WORDS = {kind: frozenset(words.split()) for kind, words in _WORDS.items()}
# These are only ever a part of a column's name.
_PARTIAL = ("derived", "locality", "filler", "age", "band", "others")
_KNOWN = frozenset().union(*(words for kind, words in WORDS.items() if kind not in _PARTIAL))
_NOT_CODES = re.compile(r"(pa|cov|val|gr|m|sol|hum)id$")
_INFLECTED = re.compile(
    r"(nufus|mahalle|koy|kisi|sayi|yil|toplam)(?:l[ae]r)?(?:s?[iu])?(?:n?[iu]n|n?d[ae](?:ki)?)?"
    r"|(einwohner|bevoe?lkerung)(?:n|innen|s?(?:an)?zahl(?:en)?)?"
)


def parts(text: str) -> list[str]:
    """The words and numbers in a name, without case or accents: "quarterId" gives quarter, id."""
    plain = unicodedata.normalize("NFKD", text.replace("ı", "i").replace("ß", "ss"))
    if not plain.isascii():
        plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).lower())


def stem(word: str) -> str:
    """Without the ending that a Turkish or German word takes in a phrase: "mahallenin" is mahalle."""
    found = _INFLECTED.fullmatch(word)
    return next(filter(None, found.groups())) if found else word


def fold(text: str) -> str:
    return "".join(parts(text))


def spelled_alike(texts: Sequence[str]) -> list[str]:
    """Labels that differ only in case or a last full stop, all in their most common spelling."""
    usual: dict[str, str] = {}
    spelling = {
        text: usual.setdefault(unicodedata.normalize("NFKC", text).casefold().removesuffix("."), text)
        for text, _ in Counter(texts).most_common()
    }
    return [spelling[text] for text in texts]


def is_known(text: str) -> bool:
    return fold(text) in _KNOWN


def is_unnamed(header: str) -> bool:
    """A column without a heading is called (1), (2) and so on."""
    return bool(re.fullmatch(r"\(\d+\)", header))


def is_total(text: str) -> bool:
    return fold(text) in WORDS["total"]


def named(headers: Iterable[str], *kinds: str) -> str | None:
    """The header that is a word of the first kind found, if there is just one."""
    folded = {header: fold(header) for header in headers}
    for kind in kinds:
        if found := [header for header, word in folded.items() if word in WORDS[kind]]:
            return found[0] if len(found) == 1 else None
    return None


def mentioning(headers: Iterable[str], kind: str) -> list[str]:
    """The headers that have such a word among others, as in PLR_NAME."""
    return [header for header in headers if WORDS[kind].intersection(parts(header))]


def is_code(header: str) -> bool:
    word = fold(header)
    suffixed = re.search(r"\d\dcd$|id$|codes?$|kodu$|schlussel$", word) and not _NOT_CODES.search(word)
    # Such as "No car", "NO2" and "Key workers".
    words = parts(header)
    worded = WORDS["id"].intersection(words[len(words) > 1 and words[0] in ("no", "key") :])
    return bool(worded or suffixed) and not re.match(r"(no|nr)of", word)


def names_rows(header: str) -> bool:
    """Such as FID, OBJECTID_1, Sıra No or the unnamed index that pandas and R write."""
    return fold(header).rstrip("0123456789") in WORDS["row"] or header in ("(1)", "#", "...1")
