/** A title without what varies between exports: case, accents, punctuation, a leading "4. ", a unit in brackets. */
export function plainTitle(title: string): string {
  return title
    .slice(0, 100)
    .normalize('NFKD')
    .toLowerCase()
    .replace(/^\d+[a-z]?\. |(?<=\S) ?\([^()]*\)$/g, '')
    .replace(/[^\p{L}\p{N}%]/gu, '');
}

const wordsOf = (words: string): Set<string> => new Set(words.split(/\s+/).map(plainTitle));

/** What vendors call the columns of one security, in the languages of the common download sites. */
const FIELDS = {
  adjusted:
    wordsOf(`adjclose adjustedclose adjusted closeadj closeadjusted adjprice adjustedprice adjclosingprice
    adjustedclosingprice totalreturnindex tot_return_index_gross_dvds tot_return_index_net_dvds 調整後終値 复权收盘价`),
  close:
    wordsOf(`close closeprice closingprice priceclose close/last px_close schluss schlusskurs clôture cierre
    chiusura fechamento slot slotkoers zamknięcie stängningskurs sluttkurs закрытие 終値 收盘 收盘价 종가`),
  last: wordsOf(`last lastprice px_last trdprc_1 ltp zuletzt dernier último ultimo laatste ostatnio`),
  price:
    wordsOf(`price prices prc prccd prccm dlyprc mthprc nav kurs preis prix cours precio prezzo preço koers цена
    settle settlement`),
  return: wordsOf(
    `return returns ret dlyret mthret dailyreturn monthlyreturn rendite change% %change chg% %chg +/-% var%`,
  ),
  open: wordsOf(`open openprice px_open openprc adjopen eröffnung eröffn erster ouverture ouv apertura abertura
    otwarcie откр открытие 始値 开盘 开盘价 시가`),
  high: wordsOf(`high highprice px_high askhi adjhigh hoch plushaut haut máximo massimo máxima hoog najwyższy макс
    高値 最高 最高价 고가`),
  low: wordsOf(
    `low lowprice px_low bidlo adjlow tief plusbas bas mínimo mínima laag najniższy мин 安値 最低 最低价 저가`,
  ),
  other:
    wordsOf(`volume vol px_volume adjvolume volumen wolumen объём 出来高 成交量 거래량 prevclose previousclose vwap
    turnover change dividend dividends dividendamount exdividend divcash stocksplits splits splitratio splitfactor
    splitcoefficient capitalgains openint openinterest marketcap bid ask px_bid px_ask`),
};

export type Field = keyof typeof FIELDS;

export function fieldOf(title: string): Field | undefined {
  const plain = plainTitle(title);
  return (Object.keys(FIELDS) as Field[]).find((field) => FIELDS[field].has(plain));
}

const titled = (words: string): ((title?: string) => boolean) => {
  const known = wordsOf(words);
  return (title = '') => known.has(plainTitle(title));
};

export const isDateTitle = titled(
  'date dates datum fecha data day time timestamp datetime month period tradedate datadate 日付 日期 дата',
);

export const isTickerTitle = titled(
  'ticker tickers symbol symbols tickersymbol tic ric ts_code kürzel símbolo',
);

/** These name a security too, but a ticker is preferred. */
export const isSecurityTitle =
  titled(`asset security instrument stock fund name code id securityid permno gvkey
  isin cusip sedol figi wkn`);

export const isAccountTitle = titled(`account accountid accountnumber accountno accountname acct portfolio
  portfolioid client clientid konto depot`);

export const isHoldingTitle = titled(
  'quantity qty shares units position holding holdings weight amount marketvalue',
);
