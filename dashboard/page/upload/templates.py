"""Small files to fill in. Together they make one invented region."""

TEMPLATES = {
    "units.csv": """\
id,name,lon,lat,population,age_0_4,age_5_64,age_65_plus
A1,Harbour,29.0210,40.9910,4200,210,3190,800
A2,Market,29.0320,40.9920,5100,300,4100,700
A3,Station,29.0430,40.9905,3800,260,3140,400
A4,Hill,29.0225,40.9830,2900,120,2080,700
A5,Park,29.0330,40.9820,4600,330,3770,500
A6,Orchard,29.0440,40.9815,3400,280,2820,300
""",
    "practices.csv": """\
id,name,lon,lat,patients,gps,max_gps
P1,West practice,29.0260,40.9875,10100,5.5,8
P2,East practice,29.0400,40.9860,13900,6.5,8
""",
    "branches.csv": """\
id,name,lon,lat,practice
B1,Hill surgery,29.0230,40.9840,P1
""",
    "today.csv": """\
unit,practice,patients
A1,P1,4200
A2,P1,3000
A2,P2,2100
A3,P2,3800
A4,P1,2900
A5,P2,4600
A6,P2,3400
""",
    "projections.csv": """\
unit,period,age_0_4,age_5_64,age_65_plus
A1,2,200,3150,950
A2,2,310,4200,820
A3,2,340,3700,460
A4,2,110,2000,790
A5,2,350,3900,600
A6,2,400,3500,350
""",
    "travel-times.csv": """\
minutes,A1,A2,A3,A4,A5,A6,P1,P2,B1
A1,0,14,28,13,21,33,9,25,12
A2,14,0,14,19,17,23,11,14,17
A3,28,14,0,29,19,15,22,8,27
A4,13,19,29,0,13,27,9,23,2
A5,21,17,19,13,0,14,13,11,13
A6,33,23,15,27,14,0,25,9,26
""",
}
