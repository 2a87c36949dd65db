/**
 * The common parameters. An entry is the short name that ecCodes uses; where one name has two meanings,
 * a tag after a colon picks the units.
 */
type Table = Readonly<Record<string, string | undefined>>;

export const CENTRES = { ncep: 7, ecmwf: 98 } as const;

const codes = (text: string): Table =>
  Object.fromEntries(
    text
      .trim()
      .split(/\s+/)
      .map((pair) => pair.split("=")),
  );

/** Edition 1, the WMO's table 2: by number. */
export const EDITION_1_CODES = codes(`
  1=pres 2=msl 6=z 7=gh 11=t 13=pt 15=tmax 16=tmin 17=dpt 20=vis 31=wdir 32=ws 33=u 34=v 39=w 41=absv
  43=vo 44=d 51=q 52=r 54=pwat 59=prate 61=tp 63=acpcp 66=sde 71=tcc 81=lsm 85=st`);

/** Edition 1, ECMWF: by table and number. */
export const ECMWF_CODES = codes(`
  128.8=sro:m 128.9=ssro:m 128.31=ci 128.32=asn 128.34=sst 128.39=swvl1 128.40=swvl2 128.41=swvl3
  128.42=swvl4 128.49=10fg 128.54=pres 128.59=cape 128.60=pv 128.129=z 128.130=t 128.131=u 128.132=v
  128.133=q 128.134=sp 128.135=w 128.136=tcw 128.137=tcwv 128.138=vo 128.139=stl1 128.141=sd:m
  128.142=lsp:m 128.143=cp:m 128.144=sf:m 128.146=sshf 128.147=slhf 128.151=msl 128.152=lnsp 128.155=d
  128.156=gh 128.157=r 128.159=blh 128.164=tcc:1 128.165=10u 128.166=10v 128.167=2t 128.168=2d
  128.169=ssrd 128.170=stl2 128.172=lsm 128.175=strd 128.176=ssr 128.177=str 128.178=tsr 128.179=ttr
  128.182=e:m 128.183=stl3 128.186=lcc:1 128.187=mcc:1 128.188=hcc:1 128.201=mx2t 128.202=mn2t 128.203=o3
  128.205=ro:m 128.206=tco3 128.207=10si 128.212=tisr 128.228=tp:m 128.235=skt 128.236=stl4 128.243=fal
  128.246=clwc 128.247=ciwc 128.248=cc 140.229=swh 140.230=mwd 140.232=mwp 228.246=100u 228.247=100v
  228.251=pev:m`);

/** Edition 2: by discipline, category and number. */
export const EDITION_2_CODES = codes(`
  0.0.0=t 0.0.2=pt 0.0.4=tmax 0.0.5=tmin 0.0.6=dpt 0.0.10=lhtfl 0.0.11=shtfl 0.0.17=skt 0.1.0=q 0.1.1=r
  0.1.3=pwat 0.1.7=prate 0.1.8=tp 0.1.10=acpcp 0.1.11=sde 0.1.13=sdwe 0.1.37=cprat 0.1.51=tcwat
  0.1.52=tprate 0.1.53=tsrwe 0.1.60=sd 0.1.64=tcwv 0.1.83=clwc 0.1.84=ciwc 0.2.0=wdir 0.2.1=ws 0.2.2=u
  0.2.3=v 0.2.8=w 0.2.9=wz 0.2.10=absv 0.2.12=vo 0.2.13=d 0.2.14=pv 0.2.22=gust 0.3.0=pres 0.3.1=prmsl
  0.3.4=z 0.3.5=gh 0.3.18=blh 0.3.25=lnsp 0.4.7=dswrf 0.4.9=nswrf 0.5.3=dlwrf 0.5.5=nlwrf 0.6.1=tcc
  0.6.3=lcc 0.6.4=mcc 0.6.5=hcc 0.7.0=pli 0.7.6=cape 0.7.7=cin 0.7.8=hlcy 0.14.1=o3 0.19.0=vis 2.0.0=lsm
  2.0.2=st 10.0.3=swh 10.0.14=mwd 10.0.15=mwp 10.2.0=ci 10.3.0=sst
  0.0.21=aptmp 0.1.22=clwmr 0.1.23=icmr 0.1.24=rwmr 0.1.25=snmr 0.1.32=grle 0.1.39=cpofp 0.2.17=uflx
  0.2.18=vflx 0.3.3=icaht 0.3.9=gpa 0.6.6=cwat 0.14.0=tozne 0.19.1=al 2.0.1=sr 2.0.4=veg 2.0.5=watr 2.3.0=slt
  2.4.2=hindex 10.0.4=wvdir 10.0.5=shww 10.0.6=mpww 10.0.7=swdir 10.0.8=swell 10.0.9=swper 10.0.10=dirpw
  10.0.11=perpw 10.2.1=icetk 10.2.6=iceg 10.2.8=ist`);

const NCEP_LOCAL = codes(`
  0.1.192=crain 0.1.193=cfrzr 0.1.194=cicep 0.1.195=csnow 0.3.192=mslet 0.4.192=dswrf 0.5.192=dlwrf
  0.7.193=4lftx 0.16.196=refc 2.0.192=soilw 0.1.196=cprat 0.1.200=pevpr 0.2.192=vwsh 0.2.194=ustm
  0.2.195=vstm 0.2.197=fricv 0.2.224=VRATE 0.3.193=5wavh 0.3.194=u-gwd 0.3.195=v-gwd 0.3.196=hpbl
  0.3.197=5wava 0.3.200=plpl 0.4.193=uswrf 0.4.194=duvb 0.4.195=cduvb 0.5.193=ulwrf 0.6.193=cwork
  0.6.201=SUNSD 0.7.192=lftx 0.14.192=o3mr 0.16.195=refd 2.0.193=gflux 2.0.196=cnwat 2.0.201=wilt
  2.3.192=soill 2.3.203=fldcp`);

const ECMWF_LOCAL = codes(`
  0.1.193=tp:m 0.1.198=sf:m 0.1.199=e:m 0.1.254=sd:m 0.6.192=tcc:1 0.6.193=lcc:1 0.6.194=mcc:1
  0.6.195=hcc:1 2.0.201=ro:m`);

/** Edition 2's local parameters, by centre. */
export const LOCAL_CODES: Readonly<Record<number, Table | undefined>> = {
  [CENTRES.ncep]: NCEP_LOCAL,
  [CENTRES.ecmwf]: ECMWF_LOCAL,
};

/** The names that a parameter takes on one level, under one statistic, or both. */
export const SPECIAL_NAMES = codes(`
  t,2m=2t t,2m,max=mx2t t,2m,min=mn2t dpt,2m=2d r,2m=2r q,2m=2sh u,10m=10u v,10m=10v ws,10m=10si
  u,100m=100u v,100m=100v pres,surface=sp pres,meanSea=msl pres,tropopause=trpp gh,surface=orog
  tprate,accum=tp cprat,accum=cp tsrwe,accum=sf tcwat,entireAtmosphere=tcw shtfl,surface,instant=ishf
  dswrf,surface,accum=ssrd dlwrf,surface,accum=strd nswrf,surface,accum=ssr nlwrf,surface,accum=str
  nswrf,nominalTop,accum=tsr nlwrf,nominalTop,accum=ttr lhtfl,surface,accum=slhf shtfl,surface,accum=sshf`);
